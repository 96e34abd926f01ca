import { shellClient } from '../client/shell-client';
import { RzError } from '../protocol/errors';
import { DemoAgent } from './demo-agent';
import { Keyboard } from './keyboard';
import { draw } from './screen';

// The alternate screen, and bracketed paste.
const [ENTER, LEAVE] = ['\x1b[?1049h\x1b[?2004h', '\x1b[?2004l\x1b[?1049l'];

export function runDemoAgent(): void {
  const { stdin, stdout } = process;
  if (!stdin.isTTY || !stdout.isTTY)
    throw new RzError('usage', 'The demo agent needs a terminal: start it with "rz spawn demo".');

  // This is how it is recognised when started by hand, whatever Node runs it.
  process.title = 'rz demo-agent';
  const redraw = () => stdout.write(draw(agent.state, stdout.columns, stdout.rows));
  const agent = new DemoAgent(shellClient(), redraw);
  const keyboard = new Keyboard();
  stdin.setRawMode(true).setEncoding('utf8');
  stdout.write(ENTER);
  process.on('exit', () => stdout.write(LEAVE));
  stdout.on('resize', redraw);
  stdin.on('end', () => process.exit(0));
  stdin.on('data', (chunk: string) => {
    for (const key of keyboard.read(chunk)) {
      if (key.type === 'quit') process.exit(0);
      agent.press(key);
    }
  });
  redraw();
}
