import Anser from 'anser';
import { useMemo } from 'preact/hooks';

const NAMES = ['Black', 'Red', 'Green', 'Yellow', 'Blue', 'Magenta', 'Cyan', 'White'];
const [FOREGROUND, BACKGROUND] = ['var(--screen-foreground)', 'var(--screen-background)'];

/** A terminal's lines, in the theme's terminal colours. Long runs of empty lines are shortened, to fit a small view. */
export function StyledText({ lines }: { lines: string[] }) {
  const runs = useMemo(() => {
    // eslint-disable-next-line no-control-regex
    const isEmpty = (line: string | undefined) => line?.replace(/\x1b\[[\d;:]*m/g, '').trim() === '';
    const end = lines.findLastIndex((line) => !isEmpty(line)) + 1;
    // The styles on a dropped line still apply to what follows it.
    const text = lines
      .slice(0, end)
      .map((line, index) => (isEmpty(line) && isEmpty(lines[index - 1]) ? line.replaceAll(' ', '') : `${line}\n`));
    return Anser.ansiToJson(text.join(''), { use_classes: true, remove_empty: true });
  }, [lines]);
  return (
    <pre class="styled-text">
      {runs.map((run, index) => (
        <span key={index} class={run.decorations.join(' ')} style={styleOf(run)}>
          {run.content}
        </span>
      ))}
    </pre>
  );
}

function styleOf(run: Anser.AnserJsonEntry) {
  const isInverted = 'isInverted' in run && run.isInverted === true;
  const [color, backgroundColor] = [colorOf(run.fg, run.fg_truecolor), colorOf(run.bg, run.bg_truecolor)];
  if (isInverted) return { color: color ?? BACKGROUND, backgroundColor: backgroundColor ?? FOREGROUND };
  // The program chose its colours for a terminal that may be as dark as this theme is light.
  if (!backgroundColor) return { color: color && `oklch(from ${color} clamp(var(--darkest), l, var(--lightest)) c h)` };
  return { color: color ?? `oklch(from ${backgroundColor} clamp(0.2, (0.6 - l) * 1000, 0.92) 0 0)`, backgroundColor };
}

function colorOf(name: string | null, trueColor: string | null): string | undefined {
  if (!name) return undefined;
  if (name === 'ansi-truecolor') return `rgb(${trueColor})`;
  const [, bright, base = ''] = /^ansi-(bright-)?(\w+)$/.exec(name) ?? [];
  const themed = NAMES.find((other) => other.toLowerCase() === base);
  if (themed) return `var(--vscode-terminal-ansi${bright ? 'Bright' : ''}${themed})`;

  const index = Number(name.replace('ansi-palette-', ''));
  if (index >= 232)
    return `rgb(${Array(3)
      .fill(8 + (index - 232) * 10)
      .join()})`;
  const level = (place: number) => Math.floor((index - 16) / place) % 6;
  return `rgb(${[36, 6, 1].map((place) => level(place) && 55 + level(place) * 40).join()})`;
}
