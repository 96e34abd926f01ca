import type { Dialog, DialogKind } from '../../protocol/model';
import { visibleText } from './dialog-text';
import { IconButton } from './icon';

/** What the person has ticked and written so far. Choices count from 1. */
export interface Filled {
  choices: number[];
  text: string;
}

interface ChoicesProps {
  dialog: Dialog;
  filled: Filled;
  isArmed: boolean;
  onFill: (filled: Filled) => void;
  onAnswer: (filled: Filled) => void;
}

const textLabels: Record<DialogKind, string> = {
  permission: 'Say no, with a reason',
  plan: 'Say what to change',
  question: 'Write your own answer',
  other: 'Write an answer',
};

export function DialogChoices({ dialog, filled, isArmed, onFill, onAnswer }: ChoicesProps) {
  const { kind, multiple, takes_text } = dialog;
  const choices = dialog.choices.map((label, index) => ({ label: visibleText(label), number: index + 1 }));
  const isEmpty = filled.choices.length === 0 && filled.text.trim() === '';
  const submit = () => isEmpty || onAnswer(filled);
  const tick = (number: number, isOn: boolean) => {
    const others = filled.choices.filter((other) => other !== number);
    onFill({ ...filled, choices: isOn ? [...others, number].sort((a, b) => a - b) : others });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    submit();
  };

  return (
    <>
      <div class="choices" role="group" aria-label="Choices">
        {choices.map(({ label, number }) =>
          multiple ? (
            <label key={number}>
              <input
                type="checkbox"
                checked={filled.choices.includes(number)}
                onChange={(event) => tick(number, event.currentTarget.checked)}
              />
              {label}
            </label>
          ) : (
            <button
              key={number}
              type="button"
              class="secondary"
              aria-disabled={!isArmed}
              onClick={() => onAnswer({ ...filled, choices: [number] })}
            >
              {label}
            </button>
          ),
        )}
      </div>
      {(takes_text || multiple) && (
        <div class="own-answer">
          {takes_text && (
            <textarea
              rows={1}
              aria-label={textLabels[kind]}
              placeholder={textLabels[kind]}
              value={filled.text}
              onInput={(event) => onFill({ ...filled, text: event.currentTarget.value })}
              onKeyDown={onKeyDown}
            />
          )}
          {multiple ? (
            <button type="button" class="primary" aria-disabled={!isArmed || isEmpty} onClick={submit}>
              Submit
            </button>
          ) : (
            <IconButton icon="send" label="Send Answer (Enter)" disabled={!isArmed || isEmpty} onClick={submit} />
          )}
        </div>
      )}
    </>
  );
}
