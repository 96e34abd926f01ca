// One file serves as the command, the hub, the MCP server and the demo agent.
// The two servers are in it as text, since parsing them would double the time that every command takes to start.
import { compileFunction } from 'node:vm';
import hubSource from 'part:hub/main';
import mcpSource from 'part:mcp/server';
import type * as hub from './hub/main';
import type * as mcp from './mcp/server';
import { messageOf } from './protocol/errors';

function load<Exports>(filename: string, source: string): Exports {
  const part = { exports: {} };
  Reflect.apply(compileFunction(source, ['module', 'require', '__filename'], { filename }), undefined, [
    part,
    require,
    __filename,
  ]);
  return part.exports as Exports;
}

async function main(args: string[]): Promise<void> {
  if (args.join(' ') === 'hub run') return load<typeof hub>('hub', hubSource).runHub();
  if (args.join(' ') === 'demo-agent') return (await import('./demo/main')).runDemoAgent();
  const { runCli } = await import('./cli/main');
  process.exitCode = await runCli(args, (options) => load<typeof mcp>('mcp', mcpSource).serveMcp(options));
}

main(process.argv.slice(2)).catch((error: unknown) => {
  process.stderr.write(`rz: ${messageOf(error)}\n`, () => process.exit(1));
});
