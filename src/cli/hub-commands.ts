import { exitCodes, type Cli } from './cli';
import { note, table } from './output';

export function addHubCommands(cli: Cli): void {
  cli.command('doctor', 'hub.doctor').action(async () => {
    const findings = await cli.hub.call('hub.doctor', {});
    const lines = findings.flatMap(({ check, level, text, fix }) => [
      `${level.padEnd(8)}${check}: ${text}`,
      ...(fix === null ? [] : [`${''.padEnd(8)}→ ${fix}`]),
    ]);
    cli.print(findings, lines.join('\n'));
    if (findings.some(({ level }) => level === 'error')) cli.exitCode = exitCodes.failed;
  });

  cli.command('backends', 'backend.list').action(async () => {
    const result = await cli.hub.call('backend.list', {});
    const rows = result.backends.map(({ id, name, installed }) => [
      id,
      name,
      installed ? 'installed' : 'not installed',
    ]);
    cli.print(result, table(rows));
    result.problems.forEach(note);
  });

  cli
    .command('trust [folder]', 'folder.trust')
    .option('--revoke', 'stop trusting it')
    .action(async (folder: string | undefined, { revoke }: { revoke?: boolean }) => {
      const result = await cli.hub.call('folder.trust', { folder: folder ?? '.', trusted: !revoke });
      const standing = result.trusted
        ? revoke
          ? 'is still trusted, as a folder above it is'
          : 'is trusted'
        : 'is not trusted';
      cli.print(result, `${result.folder} ${standing}`);
    });

  const hub = cli.program.command('hub').description('Look after the background process that delivers messages');
  cli.command('status', 'hub.status', hub).action(async () => {
    const connection = await cli.hub.connectIfRunning();
    const status = await connection?.call('hub.status', {}).finally(() => connection.close());
    cli.print(
      status ?? { pid: null, version: null },
      status ? `Hub ${status.version} is running as process ${status.pid}.` : '',
    );
    if (!status) cli.fail('The hub is not running: any other rz command starts it.');
  });

  cli
    .command('start', 'hub.status', hub)
    .description('Start the hub, if it is not running')
    .action(async () => cli.print(await cli.hub.call('hub.status', {}), ''));

  cli.command('stop', 'hub.stop', hub).action(async () => {
    const connection = await cli.hub.connectIfRunning();
    const stopped = await connection?.call('hub.stop', {});
    await connection?.closed;
    cli.print(stopped ?? { pid: null }, '');
    if (!stopped) note('The hub was not running.');
  });
}
