import { useEffect, useState } from 'preact/hooks';
import type { Row } from '../../protocol/model';
import { Icon } from './icon';

// A click that was meant for the dialog before must not land on this one.
const ARMED_AFTER_MS = 400;
const PATIENCE_MS = 6000;

interface CardProps {
  agent: Row;
  onAnswer: (answer: { agent: string; dialog_id: string; choice: number }) => void;
  onAttach: () => void;
}

/** To be keyed by the dialog's id. Its text is shown as the screen has it, never as Markdown. */
export function DialogCard({ agent, onAnswer, onAttach }: CardProps) {
  const { id, name, dialog, activity } = agent;
  const [isArmed, setArmed] = useState(false);
  const [clicks, setClicks] = useState(0);
  useEffect(() => {
    const timer = setTimeout(() => setArmed(true), clicks === 0 ? ARMED_AFTER_MS : PATIENCE_MS);
    return () => clearTimeout(timer);
  }, [clicks]);

  const choose = (choice: number) => {
    if (!isArmed || !dialog || id === null) return;
    setArmed(false);
    setClicks(clicks + 1);
    onAnswer({ agent: id, dialog_id: dialog.id, choice });
  };
  return (
    <section class="card" aria-label={`${name} needs input`} tabIndex={-1}>
      <div class="card-title" role="alert">
        <Icon name="bell-dot" color="list.warningForeground" />
        <strong>{name} needs input</strong>
        <button type="button" class="link" onClick={onAttach}>
          Show in Terminal
        </button>
      </div>
      {dialog?.is_cut && <p class="note">Its start is off the screen. Read it in the terminal before you answer.</p>}
      {(dialog?.text || activity) && <pre>{dialog?.text || activity}</pre>}
      <div class="choices">
        {dialog?.choices.map((choice, index) => (
          <button
            key={index}
            type="button"
            class="secondary"
            title={choice}
            aria-disabled={!isArmed}
            onClick={() => choose(index + 1)}
          >
            {choice}
          </button>
        ))}
      </div>
    </section>
  );
}
