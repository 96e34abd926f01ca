// The functions that Zellij calls. The plugin only relays: the hub says which instance works, and decides all else.
import { abandonCalls, relayCalls, takeCall, tick } from './callers';
import { closeSelf, hideSelf, instanceName, printToPipe, requestPermissions, subscribe } from './commands';
import { HubLink } from './hub-link';
import { serve } from './requests';
import { receive } from './stdio';
import { claim } from './tickets';

const TIMER = 5;
const PERMISSION_RESULT = 15;
const ACTION_COMPLETE = 38;

// ReadApplicationState, WriteToStdin, ReadCliPipes and RunActionsAsUser.
const PERMISSIONS = [0, 5, 7, 14];

let build = '';
let instance = '';
let isPermitted: bool = false;
/** It stays chosen when its hub has gone, so that exactly one instance says so. */
let isChosen: bool = false;
let hub: HubLink | null = null;

function start(): void {
  const configuration = receive().message.pairs(1);
  if (configuration.has('build')) build = configuration.get('build');
  instance = instanceName();
  subscribe([TIMER, PERMISSION_RESULT, ACTION_COMPLETE]);
  requestPermissions(PERMISSIONS);
}

export function update(): bool {
  const event = receive().message;
  const kind = event.number(1);
  const link = hub;
  if (kind == TIMER) tick();
  else if (kind == ACTION_COMPLETE && link) link.say(['reply', event.message(32).message(3).text(2)]);
  else if (kind == PERMISSION_RESULT) onPermission(event.message(12).number(1) == 1);
  return false;
}

export function pipe(): bool {
  const received = receive();
  const message = received.message;
  const name = message.text(4);
  const link = hub;
  // Only a command line has a pipe to answer on.
  if (!isPermitted || !message.has(2)) return false;
  if (name == 'zellij-agents') manage(message.text(2), message.text(5).split(' '));
  else if (isChosen && (name == 'rz' || name == 'pane_status')) takeCall(message, received.isCutOff, link);
  else if (link && name == link.requests) {
    if (message.has(5)) serve(message.text(5), link);
    else disconnect();
  }
  return false;
}

// Zellij's command line can only open a plugin in a pane.
function onPermission(isGranted: bool): void {
  isPermitted = isGranted;
  if (isGranted) hideSelf();
  else closeSelf();
}

/** `roll-call BUILD`, which also ends any other build, or `listen INSTANCE REQUEST_PIPE`. */
function manage(pipeId: string, words: string[]): void {
  if (words.length == 2 && words[0] == 'roll-call') {
    if (words[1] == build) return printToPipe(pipeId, `${instance}\n`);
    disconnect();
    closeSelf();
  } else if (words.length == 3 && words[0] == 'listen') {
    const current = hub;
    if (current && current.requests == words[2]) return;
    if (current) disconnect();
    isChosen = words[1] == instance;
    if (!isChosen) return;
    // One that Zellij brought back by itself has another working folder, and could take no ticket.
    if (!claim(words[2])) return closeSelf();
    const link = new HubLink(pipeId, words[2]);
    link.say(['ready']);
    hub = link;
    relayCalls(link);
  }
}

function disconnect(): void {
  const link = hub;
  if (link) link.close();
  hub = null;
  abandonCalls();
}

export function render(_rows: i32, _columns: i32): void {}

export function plugin_version(): void {}

// "load" is a word of AssemblyScript's own.
export { start as load };
