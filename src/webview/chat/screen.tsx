import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import type { Key } from '../../protocol/keys';
import { StyledText } from '../shared/styled-text';
import { tellHost } from './host';
import { IconButton } from '../shared/icon';

const arrows = ['left', 'up', 'down', 'right'] as const;

interface ScreenProps {
  name: string;
  lines: string[] | undefined;
  hasModes: boolean;
}

/** The agent's screen as it is now. It is read only while this is shown. */
export function Screen({ name, lines, hasModes }: ScreenProps) {
  const view = useRef<HTMLDivElement>(null);
  const follows = useRef(true);
  useEffect(() => {
    tellHost({ type: 'watch-screen', isOn: true });
    return () => tellHost({ type: 'watch-screen', isOn: false });
  }, []);
  useLayoutEffect(() => void (follows.current && view.current?.scrollTo({ top: view.current.scrollHeight })), [lines]);

  const press = (key: Key) => () => tellHost({ type: 'press', key });
  const keyButton = (key: Key, label: string, title: string) => (
    <button type="button" class="key" title={title} onClick={press(key)}>
      {label}
    </button>
  );
  return (
    <aside class="screen" aria-label={`Screen of ${name}`}>
      <div
        class="screen-text"
        role="group"
        aria-label="Screen text"
        tabIndex={0}
        ref={view}
        onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
          follows.current = scrollHeight - scrollTop - clientHeight < 20;
        }}
      >
        <StyledText lines={lines ?? []} />
      </div>
      <div class="keys" role="group" aria-label="Keys">
        {keyButton('escape', 'Esc', 'Press Escape')}
        {arrows.map((arrow) => (
          <IconButton key={arrow} icon={`arrow-${arrow}`} label={`Press ${arrow}`} onClick={press(arrow)} />
        ))}
        {keyButton('enter', 'Enter', 'Press Enter')}
        {hasModes && keyButton('mode', 'Mode', 'Switch its mode')}
      </div>
    </aside>
  );
}
