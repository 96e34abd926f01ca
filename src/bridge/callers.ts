// Other programs' `zellij pipe` calls. Each is held until the hub answers it, or until it is clear that no hub will.
import { holdPipe, printToPipe, releasePipe, setTimer } from './commands';
import { HubLink } from './hub-link';
import { Reader } from './protobuf';

const TICK_SECONDS = 0.25;
// A hub may be reconnecting. But after two seconds, the original rz gives up and types into the pane by itself.
const TICKS_FOR_A_HUB = 5;
const TICKS_FOR_AN_ANSWER = 40;
const MAX_PAYLOAD_BYTES = 128 * 1024;
const PIPES_REMEMBERED = 256;

const NO_HUB = 'The Zellij Agents hub is not running, or not connected, so nothing was done: run `rz bridge status`.';
const NO_ANSWER = 'The Zellij Agents hub did not answer: see in `rz log` whether this was done, then try again.';
const TOO_LONG = 'The message is over the limit of 128 KB for a pipe: use `rz send`, or send the path of a file.';

class Call {
  isRelayed: bool = false;
  ticks: i32 = 0;

  constructor(readonly words: string[]) {}
}

/** By pipe, oldest first. */
const calls = new Map<string, Call>();
const recentPipes: string[] = [];
let isTicking: bool = false;

export function takeCall(message: Reader, isCutOff: bool, hub: HubLink | null): void {
  const pipe = message.text(2);
  // A caller whose stdin closes sends one more message, with no payload.
  if (calls.has(pipe) || (!message.has(5) && recentPipes.includes(pipe))) return;
  if (recentPipes.push(pipe) > PIPES_REMEMBERED) recentPipes.shift();

  const payload = message.text(5);
  calls.set(pipe, new Call(['call', pipe, message.text(4), payload].concat(argumentsOf(message))));
  holdPipe(pipe);
  if (isCutOff || String.UTF8.byteLength(payload) > MAX_PAYLOAD_BYTES) refuse(pipe, TOO_LONG);
  if (hub) relayCalls(hub);
  keepTicking();
}

/** Each once: a call that an earlier hub was given may have been carried out. */
export function relayCalls(hub: HubLink): void {
  const open = calls.values();
  for (let index = 0; index < open.length; index++) {
    if (!open[index].isRelayed) hub.say(open[index].words);
    open[index].isRelayed = true;
  }
}

export function answer(pipe: string, text: string): void {
  if (!calls.delete(pipe)) return;
  if (text != '') printToPipe(pipe, `${text}\n`);
  releasePipe(pipe);
}

export function tick(): void {
  const pipes = calls.keys();
  for (let index = 0; index < pipes.length; index++) {
    const call = calls.get(pipes[index]);
    if (++call.ticks >= (call.isRelayed ? TICKS_FOR_AN_ANSWER : TICKS_FOR_A_HUB)) giveUp(pipes[index]);
  }
  isTicking = false;
  keepTicking();
}

export function abandonCalls(): void {
  const pipes = calls.keys();
  for (let index = 0; index < pipes.length; index++) giveUp(pipes[index]);
}

function keepTicking(): void {
  if (isTicking || calls.size == 0) return;
  isTicking = true;
  setTimer(TICK_SECONDS);
}

function giveUp(pipe: string): void {
  refuse(pipe, calls.get(pipe).isRelayed ? NO_ANSWER : NO_HUB);
}

function refuse(pipe: string, reason: string): void {
  answer(pipe, `{"ok":false,"error":"${reason}"}`);
}

function argumentsOf(message: Reader): string[] {
  const pairs = message.pairs(6);
  const names = pairs.keys();
  const words: string[] = [];
  for (let index = 0; index < names.length; index++) {
    words.push(names[index]);
    words.push(pairs.get(names[index]));
  }
  return words;
}
