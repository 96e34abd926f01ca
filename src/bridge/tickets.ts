// The hub leaves a ticket for what must happen at most once. Either the plugin takes it, or the hub takes it back.
import { writeText } from './stdio';
import { utf8 } from './text';
import { fd_close, path_open, path_rename } from './wasi_snapshot_preview1';

/** The plugin's working folder, which is the hub's folder of receipts. */
const HOST_FOLDER = 3;
const RIGHT_TO_WRITE: i64 = 1 << 6;

const opened = memory.data(4);

/** Turns the ticket into an empty receipt. */
export function claim(key: string): bool {
  const ticket = utf8(`${key}.ticket`);
  const receipt = utf8(key);
  return path_rename(HOST_FOLDER, ticket.dataStart, ticket.length, HOST_FOLDER, receipt.dataStart, receipt.length) == 0;
}

/** In the words of the command-line route, which reads the receipt if the pipe breaks. */
export function recordDone(key: string): void {
  const receipt = utf8(key);
  if (path_open(HOST_FOLDER, 0, receipt.dataStart, receipt.length, 0, RIGHT_TO_WRITE, 0, 0, opened) != 0) return;
  writeText(load<i32>(opened), 'exit 0\n');
  fd_close(load<i32>(opened));
}
