// One file serves as the command, the hub, the MCP server and the demo agent.
// Each is in it as compressed text, so that a command reads little and compiles only itself.
import cliPart from 'part:cli/main';
import demoPart from 'part:demo/main';
import hubPart from 'part:hub/main';
import mcpPart from 'part:mcp/server';
import operationsPart from 'part:protocol/operations';
import type * as cli from './cli/main';
import { loadPart, loadPartQuickly } from './client/parts';
import type * as demo from './demo/main';
import type * as hub from './hub/main';
import type * as mcp from './mcp/server';
import { messageOf } from './protocol/errors';
import type * as protocol from './protocol/operations';

async function main(args: string[]): Promise<void> {
  if (args.join(' ') === 'hub run') return loadPart<typeof hub>('hub', hubPart).runHub();
  if (args.join(' ') === 'demo-agent') return loadPart<typeof demo>('demo', demoPart).runDemoAgent();
  process.exitCode = await loadPartQuickly<typeof cli>('cli', cliPart).runCli(args, {
    serveMcp: (options) => loadPart<typeof mcp>('mcp', mcpPart).serveMcp(options),
    loadOperations: () => loadPart<typeof protocol>('operations', operationsPart).operations,
  });
}

main(process.argv.slice(2)).catch((error: unknown) => {
  process.stderr.write(`rz: ${messageOf(error)}\n`, () => process.exit(1));
});
