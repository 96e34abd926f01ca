// A program for a pane. It asks for bracketed paste, and appends each text submitted with Enter to a file, as JSON.
// With a second file, it appends there when each Enter came, by the clock that all processes share.
import { appendFileSync } from 'node:fs';

const [START, END] = ['\x1b[200~', '\x1b[201~'];
let [pending, typed] = ['', ''];

process.stdin.setRawMode(true).setEncoding('utf8');
process.stdout.write('\x1b[?2004hrecording\r\n');
// As an agent CLI has one.
const drawBox = () =>
  process.env.RECORDER_BOX && process.stdout.write(`\x1b[2J\x1b[H========\r\n> ${typed}\r\n========`);
drawBox();
process.stdin.on('data', (chunk) => {
  pending += chunk;
  while (pending !== '') {
    if (pending.startsWith(START) || START.startsWith(pending)) {
      const end = pending.indexOf(END);
      if (end < 0) return;
      typed += pending.slice(START.length, end);
      pending = pending.slice(end + END.length);
      continue;
    }
    if (pending[0] === '\x04') process.exit(3);
    if (pending[0] === '\r' && process.argv[3]) appendFileSync(process.argv[3], `${process.hrtime.bigint()}\n`);
    if (pending[0] === '\r') appendFileSync(process.argv[2], `${JSON.stringify(typed)}\n`);
    typed = pending[0] === '\r' ? '' : typed + pending[0];
    pending = pending.slice(1);
  }
  drawBox();
});
