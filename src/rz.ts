// One file serves as the command, the hub, the MCP server and the demo agent. Each run loads only the part that it needs.
import { messageOf } from './protocol/errors';

async function main(args: string[]): Promise<void> {
  if (args.join(' ') === 'hub run') return (await import('./hub/main')).runHub();
  if (args.join(' ') === 'demo-agent') return (await import('./demo/main')).runDemoAgent();
  process.exitCode = await (
    await import('./cli/main')
  ).runCli(args, async (options) => (await import('./mcp/server')).serveMcp(options));
}

main(process.argv.slice(2)).catch((error: unknown) => {
  process.stderr.write(`rz: ${messageOf(error)}\n`, () => process.exit(1));
});
