import { expect, test } from 'vitest';
import { judge } from '../../../src/hub/state/judge';
import { eventsOfLook } from '../../../src/hub/state/look-events';
import { reduce } from '../../../src/hub/state/reduce';

const NOW = 1_000_000;
const box = (activity) => ({ shows: 'input', draft: '', activity, hasFocus: true });
const open = (secondsAgo = 60, more = {}) => {
  const at = NOW - secondsAgo * 1000;
  return { phase: 'working', at, started_at: at, prompt: { at, source: 'hook' }, ...more };
};
const says = (status) => ({ status, at: NOW - 5000 });
const asked = [
  { key: 'k', kind: 'permission', parts: [{ text: 'rm -rf src', choices: ['Yes', 'No'] }], at: 1, given: [] },
];
const unknown = { shows: 'unknown' };
const scrolled = { shows: 'scrollback' };

/** The status after two looks, 1.5 s apart, at the same screen. */
function statusOf({
  reading = box('idle'),
  title,
  rows = 50,
  idleRule = /idle/,
  text = 'text',
  since = {},
  hasShownBox = true,
  ...known
}) {
  let state = { backend: 'cli', launched_at: 0, ready: true, hooked: true, turn: { phase: 'idle', at: 0 }, ...known };
  const isBusy = reading.activity === 'working' || reading.shows === 'dialog' || title === 'working';
  const look = {
    ...{ reading, title, hasShownBox, lines: [{ text }], newPulse: {}, pane: { box: { rows } } },
    occupant: {
      holds: 'cli',
      rules: { idle: idleRule || undefined },
      backend: { id: 'cli', driver: { suspended: /suspended/ } },
    },
    ...{
      stillSince: NOW,
      wordsSince: NOW,
      calmSince: isBusy ? undefined : 0,
      boxSince: reading.shows === 'input' ? 0 : undefined,
    },
    ...since,
  };
  for (const at of [NOW - 1500, NOW])
    for (const event of eventsOfLook(state, { ...look, at }))
      state = reduce(state, { ...event, at, source: 'hub' }).state;
  return judge({ now: NOW, state, look: { ...look, at: NOW } }).status;
}

const loading = { ready: false, launched_at: NOW - 600 };
const still = { stillSince: 0, wordsSince: 0 };

test.each([
  ['an input box and no open turn', {}, 'idle'],
  ['a dialog that no hook told of', { reading: { shows: 'dialog' }, title: 'idle' }, 'needs-input'],
  ['work on the screen with no hook', { reading: box('working') }, 'working'],
  ['work in the title, behind a draft', { reading: box('unsure'), title: 'working' }, 'working'],
  ['a turn that the screen has not caught up with', { turn: open(0.2) }, 'working'],
  ['a screen that has only just gone calm', { turn: open(), since: { calmSince: NOW - 100 } }, 'working'],
  ['Escape, which fires no hook', { turn: open() }, 'idle'],
  ['a denial, which fires no hook', { turn: open(), dialogs: asked }, 'idle'],
  ['an open turn, and a screen that could not show it', { turn: open(), reading: box('unsure') }, 'working'],
  ['the same, once the title says idle', { turn: open(), reading: box('unsure'), title: 'idle' }, 'idle'],
  ['the same, though nothing has moved for long', { turn: open(), reading: box('unsure'), since: still }, 'working'],
  ['the same with only a screen', { turn: open(), reading: box('unsure'), since: still, hooked: false }, 'idle'],
  ['a missing sign of work', { turn: open(), idleRule: false }, 'working'],
  ['the same after its answer', { turn: open(60, { outcome: { kind: 'answer', at: 1 } }), idleRule: false }, 'idle'],
  [
    'an idle screen, when it says that it works',
    { turn: open(), reported: says('working'), title: 'idle', since: still },
    'working',
  ],
  [
    'a busy screen, when it says that it is idle',
    { turn: open(), reported: says('idle'), reading: box('working') },
    'idle',
  ],
  ['its own word that it waits', { reading: unknown, reported: says('waiting') }, 'needs-input'],
  ['an unknown screen', { reading: unknown }, 'unknown'],
  ['an unknown screen with an idle title', { reading: unknown, title: 'idle' }, 'unknown'],
  ['an unknown screen that stays', { reading: unknown, since: still }, 'needs-input'],
  ['the same in a small pane', { reading: unknown, since: still, rows: 8 }, 'idle'],
  [
    'the same with rules that never fitted',
    { reading: unknown, since: still, reported: says('idle'), hasShownBox: false },
    'idle',
  ],
  ['an unknown screen after a hook asked', { reading: unknown, turn: open(), dialogs: asked }, 'needs-input'],
  ['Ctrl+Z', { text: 'It has been suspended', reported: says('idle') }, 'needs-input'],
  ['a scrolled view of a CLI at rest', { reading: scrolled, title: 'idle', hooked: false }, 'idle'],
  ['a scrolled view in mid-turn', { reading: scrolled, turn: open(), title: 'idle' }, 'working'],
  ['a scrolled view whose title is frozen', { reading: scrolled, title: 'working' }, 'idle'],
  ['the same with no hooks', { reading: scrolled, title: 'working', hooked: false }, 'working'],
  ['a frozen title over a scrolled view that looks like a box', { title: 'working', since: still }, 'idle'],
  [
    'a title that still asks, just after the answer',
    { title: 'dialog', turn: open(1), since: still, dialog_closed_at: NOW - 500 },
    'working',
  ],
  ['a title that asks before its dialog is drawn', { title: 'dialog', turn: open(1) }, 'working'],
  [
    'a title that asks over a screen that stays',
    { title: 'dialog', turn: open(1), reading: unknown, since: still },
    'needs-input',
  ],
  ['no input box yet', { reading: unknown, ...loading }, 'starting'],
  ['an input box that a start-up dialog may yet replace', loading, 'starting'],
  ['signs of work while it loads', { title: 'working', ...loading }, 'starting'],
  ['no input box, ever', { reading: unknown, ready: false }, 'unknown'],
])('%s', (_, evidence, status) => {
  expect(statusOf(evidence)).toBe(status);
});
