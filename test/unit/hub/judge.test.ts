import { expect, test } from 'vitest';
import { judge } from '../../../src/hub/state/judge';

const NOW = 1_000_000;
const box = (activity) => ({ shows: 'input', draft: '', activity, hasFocus: true });
const turn = (phase, secondsAgo = 60) => ({ phase, at: NOW - secondsAgo * 1000 });
const unknown = { shows: 'unknown' };
const resting = {
  now: NOW,
  reading: box('idle'),
  turn: turn('idle'),
  ready: true,
  launchedAt: 0,
  hooked: true,
  calmSince: 0,
  stillSince: NOW,
};

test.each([
  ['an input box and no open turn', {}, 'idle'],
  ['a dialog, whatever the hooks say', { reading: { shows: 'dialog' }, title: 'idle' }, 'needs-input'],
  ['work on the screen with no hook', { reading: box('working') }, 'working'],
  ['work in the title, behind a draft', { reading: box('unsure'), title: 'working' }, 'working'],
  ['a turn that the screen has not caught up with', { turn: turn('working', 0.2) }, 'working'],
  ['a screen that has only just gone calm', { turn: turn('working'), calmSince: NOW - 100 }, 'working'],
  ['Escape, which fires no hook', { turn: turn('working') }, 'idle'],
  ['a denial, which fires no hook', { turn: turn('asking') }, 'idle'],
  ['an open turn, and a screen that could not show it', { turn: turn('working'), reading: box('unsure') }, 'working'],
  ['the same, once the title says idle', { turn: turn('working'), reading: box('unsure'), title: 'idle' }, 'idle'],
  [
    'the same, once nothing has moved for long',
    { turn: turn('working'), reading: box('unsure'), stillSince: 0 },
    'idle',
  ],
  ['an unknown screen', { reading: unknown }, 'unknown'],
  ['an unknown screen with an idle title', { reading: unknown, title: 'idle' }, 'unknown'],
  ['an unknown screen after a hook asked', { reading: unknown, turn: turn('asking') }, 'needs-input'],
  ['a scrolled view of a CLI at rest', { reading: { shows: 'scrollback' }, title: 'idle' }, 'idle'],
  ['a scrolled view in mid-turn', { reading: { shows: 'scrollback' }, turn: turn('working') }, 'working'],
  ['a scrolled view whose title is frozen', { reading: { shows: 'scrollback' }, title: 'working' }, 'idle'],
  ['the same with no hooks', { reading: { shows: 'scrollback' }, title: 'working', hooked: false }, 'working'],
  ['no input box yet', { reading: unknown, ready: false, launchedAt: NOW - 1000 }, 'starting'],
  ['an input box that a start-up dialog may yet replace', { ready: false, launchedAt: NOW - 1000 }, 'starting'],
  ['signs of work while it loads', { title: 'working', ready: false, launchedAt: NOW - 1000 }, 'starting'],
  ['no input box, ever', { reading: unknown, ready: false }, 'unknown'],
])('%s', (_, evidence, status) => {
  expect(judge({ ...resting, ...evidence }).status).toBe(status);
});
