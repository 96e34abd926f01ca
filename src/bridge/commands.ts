// What the plugin asks of Zellij. The numbers are those of plugin_command.proto and action.proto in zellij-utils.
import { Reader, Writer } from './protobuf';
import { receive, send } from './stdio';
import { host_run_plugin_command } from './zellij';

export function subscribe(events: i32[]): void {
  run(named(0).message(2, new Writer().message(1, repeated(events))));
}

export function requestPermissions(permissions: i32[]): void {
  run(named(66).message(38, repeated(permissions)));
}

/** Zellij runs one instance of a plugin for every client that ever attached. */
export function instanceName(): string {
  const ids = ask(named(3));
  return `${ids.number(1)}-${ids.number(4)}`;
}

export function hideSelf(): void {
  run(named(16));
}

export function closeSelf(): void {
  run(named(85));
}

export function setTimer(seconds: f64): void {
  run(named(12).message(12, new Writer().double(1, seconds)));
}

export function holdPipe(pipe: string): void {
  run(named(77).text(48, pipe));
}

export function releasePipe(pipe: string): void {
  run(named(76).text(47, pipe));
}

export function printToPipe(pipe: string, text: string): void {
  run(named(78).message(49, new Writer().text(1, pipe).text(2, text)));
}

export function writeToPane(pane: i32, text: string): void {
  run(named(94).message(70, new Writer().text(1, text).message(2, terminal(pane))));
}

/** Empty if Zellij does not find the pane in time. */
export function paneInfo(pane: i32): Reader {
  return ask(named(188).message(139, new Writer().message(1, terminal(pane)))).message(1);
}

export function foregroundOf(pane: i32): string[] {
  const answer = ask(named(190).message(141, new Writer().message(1, terminal(pane))));
  return answer.message(1).texts(1);
}

/** The only way for a plugin to get a hidden pane's styles. An ActionComplete event follows, with this request's id. */
export function dumpScreen(pane: i32, file: string, request: string): void {
  const dump = new Writer().text(1, file).message(3, new Writer().number(1, pane)).number(5, 1);
  const action = new Writer().number(1, 14).message(10, dump);
  run(named(164).message(114, new Writer().message(1, action).message(2, pair('request', request))));
}

function named(command: i32): Writer {
  return new Writer().number(1, command);
}

function terminal(pane: i32): Writer {
  return new Writer().number(2, pane);
}

function pair(name: string, value: string): Writer {
  return new Writer().text(1, name).text(2, value);
}

function repeated(values: i32[]): Writer {
  const writer = new Writer();
  for (let index = 0; index < values.length; index++) writer.number(1, values[index]);
  return writer;
}

function run(command: Writer): void {
  send(command);
  host_run_plugin_command();
}

function ask(command: Writer): Reader {
  run(command);
  return receive().message;
}
