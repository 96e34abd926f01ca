// What the hub asks for: `ID VERB WORD...`. The reply is `reply ID WORD...`.
import { answer } from './callers';
import { dumpScreen, foregroundOf, paneInfo, writeToPane } from './commands';
import { HubLink, wordsOf } from './hub-link';
import { claim, recordDone } from './tickets';

export function serve(line: string, hub: HubLink): void {
  const words = wordsOf(line);
  // Reading past the end would crash the plugin.
  while (words.length < 5) words.push('');
  const id = words[0];
  const verb = words[1];
  if (!hub.isNew(I32.parseInt(id))) return;

  if (verb == 'screen') return dumpScreen(I32.parseInt(words[2]), words[3], id);
  let reply: string[] = [];
  if (verb == 'pane') reply = describePane(I32.parseInt(words[2]));
  else if (verb == 'paste' || verb == 'keys') write(I32.parseInt(words[2]), words[3], words[4], verb == 'paste');
  else if (verb == 'answer') answer(words[2], words[3]);
  hub.say(['reply', id].concat(reply));
}

function write(pane: i32, key: string, text: string, isPaste: bool): void {
  if (!claim(key)) return;
  // Zellij drops a bracket that is written alone, if the program did not ask for bracketed paste.
  if (isPaste) writeToPane(pane, '\x1b[200~');
  writeToPane(pane, text);
  if (isPaste) writeToPane(pane, '\x1b[201~');
  recordDone(key);
}

function describePane(pane: i32): string[] {
  const foreground = foregroundOf(pane).join(' ');
  const info = paneInfo(pane);
  const rows = 15;
  if (!info.has(rows)) return [];
  const state = info.number(8) ? 'exited' : info.number(10) ? 'suspended' : 'running';
  const cursorRow = info.has(19) ? info.message(19).number(1).toString() : '';
  return [state, info.text(7), cursorRow, foreground];
}
