// Other programs' `zellij pipe` calls. Each is held until the hub answers it, or until it is clear that no hub will.
import { holdPipe, printToPipe, releasePipe, setTimer } from './commands';
import { HubLink } from './hub-link';
import { Reader } from './protobuf';

const ANSWER_WITHIN_SECONDS = 10;
const MAX_PAYLOAD_BYTES = 128 * 1024;
const PIPES_REMEMBERED = 256;

const NO_HUB = 'The Zellij Agents hub is not running, so nothing was done: start it with `rz hub start`.';
const NO_ANSWER = 'The Zellij Agents hub did not answer: see in `rz log` whether this was done, then try again.';
const TOO_LONG = 'The message is over the limit of 128 KB for a pipe: use `rz send`, or send the path of a file.';

class Call {
  isOpen: bool = true;

  constructor(readonly pipe: string) {}
}

/** Oldest first, one for each timer that has not gone off yet. */
const calls: Call[] = [];
const recentPipes: string[] = [];

export function takeCall(message: Reader, isCutOff: bool, hub: HubLink | null): void {
  const pipe = message.text(2);
  // A caller whose stdin closes sends one more message, with no payload.
  if (openCall(pipe) || (!message.has(5) && recentPipes.includes(pipe))) return;
  if (recentPipes.push(pipe) > PIPES_REMEMBERED) recentPipes.shift();

  calls.push(new Call(pipe));
  holdPipe(pipe);
  setTimer(ANSWER_WITHIN_SECONDS);
  if (isCutOff || String.UTF8.byteLength(message.text(5)) > MAX_PAYLOAD_BYTES) refuse(pipe, TOO_LONG);
  else if (hub) hub.say(['call', pipe, message.text(4), message.text(5)].concat(argumentsOf(message)));
  else refuse(pipe, NO_HUB);
}

export function answer(pipe: string, text: string): void {
  const call = openCall(pipe);
  if (!call) return;
  call.isOpen = false;
  if (text != '') printToPipe(pipe, `${text}\n`);
  releasePipe(pipe);
}

export function expireOldestCall(): void {
  if (calls.length == 0) return;
  if (calls[0].isOpen) refuse(calls[0].pipe, NO_ANSWER);
  calls.shift();
}

export function abandonCalls(): void {
  for (let index = 0; index < calls.length; index++) refuse(calls[index].pipe, NO_ANSWER);
}

function refuse(pipe: string, reason: string): void {
  answer(pipe, `{"ok":false,"error":"${reason}"}`);
}

function openCall(pipe: string): Call | null {
  for (let index = calls.length - 1; index >= 0; index--) {
    if (calls[index].isOpen && calls[index].pipe == pipe) return calls[index];
  }
  return null;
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
