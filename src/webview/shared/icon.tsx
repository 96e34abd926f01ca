interface IconProps {
  name: string;
  spins?: boolean;
  /** A theme colour's id. */
  color?: string;
}

export const themeColor = (id: string): string => `var(--vscode-${id.replace('.', '-')})`;

export function Icon({ name, spins, color }: IconProps) {
  const style = color ? { color: themeColor(color) } : undefined;
  return <span class={`codicon codicon-${name}${spins ? ' spinning' : ''}`} style={style} aria-hidden="true" />;
}

interface IconButtonProps {
  icon: string;
  label: string;
  onClick: () => void;
  disabled?: boolean;
  /** For one that is on or off. */
  pressed?: boolean;
}

export function IconButton({ icon, label, onClick, disabled, pressed }: IconButtonProps) {
  return (
    <button
      type="button"
      class="icon-button"
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      onClick={onClick}
      disabled={disabled}
    >
      <Icon name={icon} />
    </button>
  );
}
