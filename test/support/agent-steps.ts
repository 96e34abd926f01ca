// The steps that the cases on real agent CLIs are made of. Unless a step names another agent, it acts on "main".
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, vi } from 'vitest';
import { ENTER, type Profile, type Variant } from './clis/profile';
import { root } from './tools';

const LARGE_ROWS = 50;

export const YES = /^(Yes|Allow once)/;
export const NO = /^(No|Reject)/;

export const held = (reason) => ({ state: 'held', reason: expect.stringMatching(reason) });
export const envelopeIn = (prompt) => JSON.parse(/@@RZ:(\{.*\})/.exec(prompt)[1]);

let marks = 0;
/** A word that no other prompt holds. */
export const newMark = () => `mark${String(++marks).padStart(4, '0')}z`;

/** Resizes the attached terminal, whose name is in the file "terminal", until a pane has this many rows. */
export async function resizePanes(box, rows) {
  const rowsInFocus = async () => {
    const [focused] = await box.focusedPanes();
    return (await box.panes()).find(({ id }) => `terminal_${id}` === focused).pane_content_rows;
  };
  // Zellij's bars and frames take some of the terminal's rows.
  const resize = `exec <"$(cat ../terminal)"; set -- $(stty size); stty rows $(($1 + ${rows - (await rowsInFocus())}))`;
  await box.run('sh', ['-c', resize]);
  await expect.poll(rowsInFocus).toBe(rows);
}

export function agentSteps(box, model, cli: Profile, variant: Variant) {
  /** A small pane may show nothing but the input box. */
  const showsOutput = (variant.rows ?? Infinity) >= 20;

  const send = (text, to = 'main') => box.json('send', to, '-', { input: text });
  const ask = (text, to = 'main') => box.json('send', '--wait', '60', to, '-', { input: text });
  /** For a reply that may not come. Gives the verdict, with what `rz` said on stderr. */
  async function tryToAsk(text, seconds = 60) {
    const { stdout, stderr, exitCode } = await box.rz('--json', 'send', '--wait', `${seconds}`, 'main', '--', text);
    return { ...JSON.parse(stdout), stderr, exitCode };
  }
  const replyTo = async (text, to = 'main') => (await ask(text, to)).reply.kind.body.text;

  /** A prompt that makes the model follow these orders. */
  function promptFor(orders) {
    const mark = newMark();
    model.treat(mark, orders);
    return mark;
  }
  const toolCall = (name, input) => promptFor({ tool: `${name} ${JSON.stringify(input)}` });
  const untilReceived = (mark) => expect.poll(() => model.promptsWith(mark), { timeout: 60_000 }).toHaveLength(1);
  /** All that the model was given with the prompt that holds this text. */
  const requestWith = (text) => JSON.stringify(model.requests.find(({ prompt }) => prompt.includes(text)).body);

  /** In a tab of its own, which has the variant's size. */
  const spawn = (name, options = [], command = [cli.id]) =>
    box.json('spawn', '-n', name, '--placement', 'tab', '--wait', '90', ...options, ...command);
  const peer = async () => (await box.row('peer')) ?? spawn('peer', [], ['demo']);

  /** With RZ_SAVE_SCREENS=1, renews the screens that the unit tier reads. */
  async function saveScreen(state, of = 'main') {
    if (!process.env.RZ_SAVE_SCREENS || !showsOutput || variant.off) return;
    const screen = await box.query('dump-screen', '--ansi', '--pane-id', (await box.row(of)).pane_id);
    const neutral = screen.replaceAll(box.folder, '/scratch'.padEnd(box.folder.length, '-'));
    box.write(path.join(root, `test-results/${cli.id}-${state}.ansi`), neutral);
  }

  /** The person gives the pane more rows for a while, as by dragging the panel's edge. */
  async function inLargePane(work) {
    if (showsOutput) return work();
    await resizePanes(box, LARGE_ROWS);
    await work();
    await resizePanes(box, variant.rows);
  }

  /** Where a first message cannot go in this pane, sees it held for this reason, and go after the person's own prompt. */
  async function getPastFirstScreen(reason) {
    if (!reason) return;
    const { id } = await send(newMark());
    await expect.poll(() => box.message(id)).toMatchObject(held(reason));
    // The start of the box may be hidden.
    const mark = newMark();
    await box.type('main', `${'some words '.repeat(3)}${mark}`);
    await box.untilScreen('main', mark);
    await box.type('main', ENTER);
    await untilReceived(id);
    await box.untilStatus('main', 'idle');
  }

  /** The person types, and sees it in the input box. */
  async function typeDraft(text) {
    await box.type('main', text);
    await box.untilScreen('main', text);
  }

  async function typePrompt(text) {
    await typeDraft(text);
    // A CLI may take an Enter that comes faster than a person's as part of a paste.
    await sleep(300);
    await box.type('main', ENTER);
  }

  async function pressInterrupt() {
    const { keys, between } = cli.interrupt;
    for (const [index, key] of keys.entries()) {
      if (index > 0 && between) await box.untilScreen('main', between);
      await box.type('main', key);
    }
  }

  /** Starts a turn that goes on until `finish` is called. With `start`, a sender waits for its reply. */
  async function startHeldTurn(start = send, { streams = showsOutput } = {}) {
    const gate = newMark();
    const started = start(`[[hold:${gate}]] [[say:The answer to ${gate}]]`);
    await Promise.race([untilReceived(gate), started.then(() => untilReceived(gate))]);
    // Escape before any output is another case, in which a CLI may take the prompt back.
    if (streams) await box.untilScreen('main', new RegExp(`${gate}[^]*Thinking it over|Thinking it over(?![^]*Noted)`));
    await box.untilStatus('main', 'working');
    return { started, answer: `The answer to ${gate}`, finish: () => model.open(gate) };
  }

  /** For a wrong status that would come by itself, after a while. */
  async function expectToStay(status, milliseconds = 4000) {
    for (const end = Date.now() + milliseconds; Date.now() < end; await sleep(200))
      expect((await box.row('main')).status).toBe(status);
  }

  async function untilDialog(of = 'main') {
    await box.untilStatus(of, 'needs-input');
    return vi.waitUntil(async () => (await box.row(of)).dialog, { timeout: 30_000, interval: 200 });
  }

  /** For the person's own keys: the CLI may tell of a dialog before it has drawn it. */
  async function untilDialogIsDrawn() {
    await untilDialog();
    if (showsOutput)
      await expect
        .poll(async () => (await box.ask('agent.explain', { target: 'main' })).evidence.screen)
        .toBe('a dialog');
    else await untilScreenRests();
  }

  async function untilScreenRests() {
    let last;
    const isSame = async () => {
      const before = last;
      last = (await box.ask('pane.dump', { target: 'main' })).text.replace(/[^A-Za-z]/g, '');
      return last === before;
    };
    await vi.waitUntil(isSame, { timeout: 30_000, interval: 700 });
  }

  /** Asks for a command that makes a file, and gives that file's path. */
  async function openDialog(start = send) {
    const name = newMark().replace('mark', 'file');
    const started = start(promptFor({ run: `touch ${name}` }));
    await untilDialogIsDrawn();
    return { started, name, file: `project/${name}` };
  }

  /** Answers the open dialog with its first choice that matches. */
  async function choose(pattern, ...more) {
    const { id, choices } = await untilDialog();
    expect(choices).toContainEqual(expect.stringMatching(pattern));
    const number = choices.findIndex((label) => pattern.test(label)) + 1;
    return box.ok('answer', 'main', `${number}`, '--dialog', id, ...more);
  }

  /** Gives the reply, with this answer to each dialog on the way. */
  async function replyChoosing(pattern, prompt) {
    let verdict;
    const asking = tryToAsk(prompt).then((given) => (verdict = given));
    while (!verdict) await ((await box.row('main')).dialog ? choose(pattern) : Promise.race([asking, sleep(200)]));
    return verdict.reply;
  }

  /** Sends a message that must wait, lifts the cause, and sees the message arrive. */
  async function expectHeldUntil(reason, lift, to = 'main') {
    const mark = newMark();
    const sent = await send(mark, to);
    expect(sent).toMatchObject(held(reason));
    expect(await box.ok('dump', to)).not.toContain(mark);
    await lift();
    await untilReceived(mark);
    await box.untilState(sent.id, 'delivered');
    expect(envelopeIn(model.promptsWith(mark)[0])).toMatchObject({ id: sent.id, kind: { body: { text: mark } } });
    await box.untilStatus(to, 'idle');
    expect(model.promptsWith(mark)).toHaveLength(1);
  }

  /** A message that cannot go must say why, and stay away from the model. */
  async function expectUndeliverable(text, reason) {
    const { id } = await send(text);
    await expect.poll(() => box.message(id)).toMatchObject(held(reason));
    expect(model.promptsWith(id)).toEqual([]);
    await box.ok('cancel', id);
  }

  const limits = cli.limits(variant);
  const messages = { send, ask, tryToAsk, replyTo, replyChoosing, expectHeldUntil, expectUndeliverable };
  const ofModel = { promptFor, toolCall, untilReceived, requestWith, startHeldTurn };
  const ofPerson = { getPastFirstScreen, spawn, peer, typeDraft, typePrompt, pressInterrupt, choose, inLargePane };
  const ofPane = { saveScreen, expectToStay, openDialog, untilDialog, untilDialogIsDrawn, untilScreenRests };
  return { box, model, limits, showsOutput, ...messages, ...ofModel, ...ofPerson, ...ofPane };
}
