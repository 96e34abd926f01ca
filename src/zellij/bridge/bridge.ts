import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import wasm from 'bridge.wasm';
import type { Clients } from '../clients';
import type { CommandLine } from '../command-line';
import { OneAtATime } from '../one-at-a-time';
import type { SessionSocket } from '../sockets';
import { until } from '../until';
import { Link, MANAGEMENT_PIPE } from './link';
import { withTicket } from './tickets';

export interface BridgeFiles {
  /** Zellij's grant is for this path, so it is the same in every release. */
  plugin: string;
  /** The plugin's working folder. */
  receipts: string;
}

/** Loads our plugin into sessions, and holds the links to it. */
export class Bridge {
  private readonly links = new Map<string, Link>();
  private readonly loads = new OneAtATime();

  constructor(
    private readonly cli: CommandLine,
    private readonly clients: Clients,
    private readonly files: BridgeFiles,
  ) {}

  linkTo(session: string): Link | undefined {
    return this.links.size === 0 ? undefined : this.links.get(this.cli.instanceOf(session) ?? '');
  }

  /** `prepare` may listen to the link before any call can come. */
  async connect({ name, instance }: Omit<SessionSocket, 'startedAt'>, prepare: (link: Link) => void): Promise<Link> {
    const build = this.build();
    const chosen = (await this.rollCall(name, build)) ?? (await this.load(name, build));
    const link = new Link(this.cli, name);
    link.on('closed', () => this.links.get(instance) === link && this.links.delete(instance));
    prepare(link);
    const { receipts } = this.files;
    await withTicket(receipts, link.name, () => link.open(chosen, this.pluginArguments(build))).finally(() =>
      rmSync(path.join(receipts, link.name), { force: true }),
    );
    this.links.set(instance, link);
    return link;
  }

  async unload(session: string): Promise<void> {
    await this.rollCall(session, 'none');
  }

  /** A plugin that is running holds the old code, and the folder that it was started in. */
  private build(): string {
    const { ino, birthtimeMs } = statSync(this.files.receipts);
    return createHash('sha256').update(wasm).update(`${ino} ${birthtimeMs}`).digest('hex').slice(0, 12);
  }

  /** One of the instances of this build, if any runs. Other builds unload themselves. */
  private async rollCall(session: string, build: string): Promise<string | undefined> {
    const args = ['pipe', `--name=${MANAGEMENT_PIPE}`, '--', `roll-call ${build}`];
    return (await this.cli.action('reach the bridge', session, args)).match(/^\d+-\d+$/gm)?.sort()[0];
  }

  // One at a time in all: each load makes Zellij rewrite its file of grants, and two at once could lose the others.
  private load(session: string, build: string): Promise<string> {
    return this.loads.run('', () =>
      // With nobody attached, its pane would be made later, when it can no longer hide it.
      this.clients.whileAttached(session, async () => {
        this.install();
        const args = ['pipe', '--name=load', '--skip-plugin-cache', ...this.pluginArguments(build)];
        await this.cli.action('load the bridge', session, args);
        return until('load the bridge', () => this.rollCall(session, build));
      }),
    );
  }

  private install(): void {
    const { plugin } = this.files;
    if (existsSync(plugin) && readFileSync(plugin).equals(wasm)) return;
    writeFileSync(`${plugin}.new`, wasm);
    renameSync(`${plugin}.new`, plugin);
  }

  private pluginArguments(build: string): string[] {
    const { plugin, receipts } = this.files;
    return [
      `--plugin=${pathToFileURL(plugin).href}`,
      `--plugin-configuration=build=${build}`,
      `--plugin-cwd=${receipts}`,
    ];
  }
}
