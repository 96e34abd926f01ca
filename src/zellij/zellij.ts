import { RzError } from '../protocol/errors';
import { newId } from '../protocol/names';
import { Bridge, type BridgeFiles } from './bridge/bridge';
import { PipeRoute } from './bridge/pipe-route';
import { CliRoute } from './cli-route';
import { Clients } from './clients';
import type { CommandLine } from './command-line';
import { Layout } from './layout';
import type { Pane, PaneAddress } from './panes';
import type { PaneInput, Route } from './route';
import { Sessions } from './sessions';

/** One Zellij program, and its sessions. */
export class Zellij {
  readonly sessions: Sessions;
  readonly clients: Clients;
  readonly layout: Layout;
  readonly bridge: Bridge;
  readonly route: Route;

  constructor(
    private readonly cli: CommandLine,
    files: BridgeFiles,
  ) {
    this.sessions = new Sessions(cli);
    this.clients = new Clients(cli);
    this.layout = new Layout(cli, this.clients);
    this.bridge = new Bridge(cli, this.clients, files);
    this.route = new PipeRoute(this.bridge, new CliRoute(cli, files.receipts), files.receipts);
  }

  panes(session: string): Promise<Pane[]> {
    return this.cli.panes(session);
  }

  /** Keys that are no message, so that nothing is kept of them. */
  type(address: PaneAddress, keys: string): Promise<void> {
    return this.writeOnce(address, { keys });
  }

  paste(address: PaneAddress, text: string): Promise<void> {
    return this.writeOnce(address, { paste: text });
  }

  private async writeOnce(address: PaneAddress, input: PaneInput): Promise<void> {
    const key = newId();
    const outcome = await this.route.write(key, address, input).finally(() => this.route.forget(key));
    if (outcome === 'not-written') throw new RzError('zellij-failed', 'Zellij did not take the keys: try again.');
    if (outcome === 'unsure') throw new RzError('zellij-failed', 'Zellij did not confirm the keys: check the pane.');
  }

  scrollback(address: PaneAddress): Promise<string> {
    return this.cli.dumpScreen(address, '--full');
  }
}
