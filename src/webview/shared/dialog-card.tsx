import { useEffect, useState } from 'preact/hooks';
import type { DialogAnswer } from '../../pages/agent-requests';
import type { Row } from '../../protocol/model';
import { DialogBody } from './dialog-body';
import { DialogChoices, type Filled } from './dialog-choices';
import { connectToHost } from './host';
import { Icon, IconButton } from './icon';

// A click that was meant for the dialog before must not land on this one.
const ARMED_AFTER_MS = 400;
const PATIENCE_MS = 6000;

/** An answer that was begun outlasts hiding the page. There is one for each agent. */
const { saved, save } = connectToHost<never, { begun: Record<string, Filled & { dialog: string }> }>();

interface CardProps {
  agent: Row;
  /** The last answer was refused, so the person may give another at once. */
  wasRefused: boolean;
  onAnswer: (answer: DialogAnswer) => void;
  onAttach: () => void;
  onEnlarge?: () => void;
}

/** To be keyed by the dialog's id. */
export function DialogCard({ agent, wasRefused, onAnswer, onAttach, onEnlarge }: CardProps) {
  const { id, name, dialog, activity } = agent;
  const [filled, setFilled] = useState<Filled>(() => {
    const begun = saved().begun?.[id ?? ''];
    return begun && begun.dialog === dialog?.id ? begun : { choices: [], text: '' };
  });
  const [isArmed, setArmed] = useState(false);
  const [answers, setAnswers] = useState(0);
  useEffect(() => {
    const timer = setTimeout(() => setArmed(true), answers === 0 || wasRefused ? ARMED_AFTER_MS : PATIENCE_MS);
    return () => clearTimeout(timer);
  }, [answers, wasRefused]);

  const fill = (next: Filled) => {
    setFilled(next);
    if (dialog && id !== null) save({ begun: { ...saved().begun, [id]: { ...next, dialog: dialog.id } } });
  };
  const answer = ({ choices, text }: Filled) => {
    if (!isArmed || !dialog || id === null) return;
    setArmed(false);
    setAnswers(answers + 1);
    onAnswer({ agent: id, dialog_id: dialog.id, choices, text });
  };
  const text = dialog?.text || activity;
  return (
    <section class="card" aria-label={`${name} needs input`} tabIndex={-1}>
      <div class="card-title" role="alert">
        <Icon name="bell-dot" color="list.warningForeground" />
        <strong>{name} needs input</strong>
        <IconButton icon="terminal" label="Show in Terminal" onClick={onAttach} />
      </div>
      {dialog?.is_cut && <p class="note">Its pane may not show all of it. Enlarge the terminal before you answer.</p>}
      {text && <DialogBody kind={dialog?.kind ?? 'other'} text={text} onEnlarge={onEnlarge} />}
      {dialog && <DialogChoices dialog={dialog} filled={filled} isArmed={isArmed} onFill={fill} onAnswer={answer} />}
    </section>
  );
}
