import type { RefObject } from 'preact';
import { useState } from 'preact/hooks';
import type { Draft } from '../../pages/chat';
import { tellHost } from './host';
import { Icon, IconButton } from '../shared/icon';
import { completionsFor, readMentions, type Completion, type Named } from './mentions';

const COMPLETIONS_SHOWN = 8;

interface ComposerProps {
  input: RefObject<HTMLTextAreaElement | null>;
  /** Whose conversation this is. With none, the person chooses among `agents`. */
  own: Named | undefined;
  agents: Named[];
  commands: string[];
  /** What the person sent before, oldest first. */
  history: string[];
  draft: Draft;
  onDraft: (draft: Draft) => void;
  onSend: (to: 'all' | string[], text: string) => void;
}

export function Composer({ input, own, agents, commands, history, draft, onDraft, onSend }: ComposerProps) {
  const [chosen, choose] = useState<string>();
  const [menu, setMenu] = useState<{ options: Completion[]; active: number; rest: string }>();
  const [recalled, setRecalled] = useState<{ index: number; unsent: string }>();

  const usual = own ?? agents.find(({ id }) => id === chosen) ?? agents[0];
  const { to: mentioned, text } = readMentions(draft.text, agents);
  const to = mentioned ?? (usual && [usual.id]);
  const canSend = to !== undefined && (text.trim() !== '' || draft.files.length > 0);
  const write = (next: string) => onDraft({ ...draft, text: next });
  const send = () => {
    if (!canSend) return;
    setRecalled(undefined);
    setMenu(undefined);
    onSend(to, text);
  };

  const onInput = ({ currentTarget: { value, selectionStart } }: { currentTarget: HTMLTextAreaElement }) => {
    const options = completionsFor(value.slice(0, selectionStart), agents, commands).slice(0, COMPLETIONS_SHOWN);
    setMenu(options.length > 0 ? { options, active: 0, rest: value.slice(selectionStart) } : undefined);
    setRecalled(undefined);
    write(value);
  };
  const complete = (option: Completion | undefined) => {
    if (!option || !menu) return;
    const whole = option.text + menu.rest.trimStart();
    if (input.current) input.current.value = whole;
    input.current?.setSelectionRange(option.text.length, option.text.length);
    write(whole);
    setMenu(undefined);
  };
  /** False if there is nothing in that direction, so that the key moves the caret instead. */
  const recall = (step: -1 | 1, { selectionStart, selectionEnd }: HTMLTextAreaElement): boolean => {
    const isAtEdge = recalled !== undefined || (step < 0 && selectionStart === 0 && selectionEnd === 0);
    const index = (recalled?.index ?? history.length) + step;
    if (!isAtEdge || index < 0 || index > history.length) return false;
    const unsent = recalled?.unsent ?? draft.text;
    setRecalled(index < history.length ? { index, unsent } : undefined);
    write(history[index] ?? unsent);
    return true;
  };
  const handle = (event: KeyboardEvent & { currentTarget: HTMLTextAreaElement }): boolean => {
    const { key } = event;
    const step = key === 'ArrowUp' ? -1 : key === 'ArrowDown' ? 1 : undefined;
    // In an input method, Enter and the arrows pick a candidate.
    if (event.isComposing || event.shiftKey || event.altKey) return false;
    if (menu && step) setMenu({ ...menu, active: (menu.active + step + menu.options.length) % menu.options.length });
    else if (menu && (key === 'Enter' || key === 'Tab')) complete(menu.options[menu.active]);
    else if (menu && key === 'Escape') setMenu(undefined);
    else if (key === 'Enter') send();
    else return step !== undefined && recall(step, event.currentTarget);
    return true;
  };

  return (
    <div class="composer">
      {menu && (
        <ul class="completions" id="completions" role="listbox" aria-label="Completions">
          {menu.options.map((option, index) => (
            <li
              key={option.label}
              id={`completion-${index}`}
              role="option"
              aria-selected={index === menu.active}
              onMouseDown={(event) => event.preventDefault()}
              onClick={() => complete(option)}
            >
              {option.label}
            </li>
          ))}
        </ul>
      )}
      <Attachments files={draft.files} onChange={(files) => onDraft({ ...draft, files })} />
      <textarea
        ref={input}
        rows={1}
        aria-label="Message"
        aria-autocomplete="list"
        aria-controls={menu && 'completions'}
        aria-activedescendant={menu && `completion-${menu.active}`}
        placeholder={usual ? `Message ${usual.name}` : 'This session has no agent'}
        disabled={!usual}
        value={draft.text}
        onInput={onInput}
        onBlur={() => setMenu(undefined)}
        onKeyDown={(event) => handle(event) && event.preventDefault()}
      />
      <div class="composer-bar">
        <IconButton
          icon="attach"
          label="Attach Files"
          disabled={!usual}
          onClick={() => tellHost({ type: 'pick-files' })}
        />
        {mentioned && (
          <span class="to">
            To{' '}
            {mentioned === 'all'
              ? 'all agents'
              : agents.flatMap(({ id, name }) => (mentioned.includes(id) ? name : [])).join(', ')}
          </span>
        )}
        {!mentioned && !own && agents.length > 1 && (
          <select aria-label="To" value={usual?.id} onChange={(event) => choose(event.currentTarget.value)}>
            {agents.map(({ id, name }) => (
              <option key={id} value={id}>
                To {name}
              </option>
            ))}
          </select>
        )}
        <IconButton icon="send" label="Send (Enter)" disabled={!canSend} onClick={send} />
      </div>
    </div>
  );
}

function Attachments({ files, onChange }: { files: string[]; onChange: (files: string[]) => void }) {
  if (files.length === 0) return null;
  return (
    <ul class="attachments" aria-label="Attached files">
      {files.map((file) => {
        const name = file.split('/').at(-1) ?? file;
        return (
          <li key={file} title={file}>
            <Icon name="file" />
            <span>{name}</span>
            <IconButton
              icon="close"
              label={`Remove ${name}`}
              onClick={() => onChange(files.filter((other) => other !== file))}
            />
          </li>
        );
      })}
    </ul>
  );
}
