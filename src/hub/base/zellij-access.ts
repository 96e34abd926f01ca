import { EventEmitter } from 'node:events';
import { RzError } from '../../protocol/errors';
import type { ZellijState } from '../../protocol/model';
import { pathVariables, type Environment, type Paths } from '../../common/paths';
import { CommandLine } from '../../zellij/command-line';
import { locateZellij } from '../../zellij/locate';
import { OneAtATime } from '../../zellij/one-at-a-time';
import { socketFolder } from '../../zellij/sockets';
import { Zellij } from '../../zellij/zellij';

/** The one Zellij that the hub uses, which may be installed, updated or chosen while the hub runs. */
export class ZellijAccess extends EventEmitter<{ changed: [] }> {
  state: ZellijState = { state: 'missing', problem: 'Zellij has not been looked for yet.' };
  readonly socketFolder: string;
  private zellij: Zellij | undefined;
  /** The path in the editor's settings. */
  private chosen: string | undefined;
  // A search that asks a login shell is slow, and its failure must not undo a later one's success.
  private readonly searches = new OneAtATime();

  constructor(
    private readonly env: Record<string, string>,
    private readonly paths: Paths,
  ) {
    super();
    this.socketFolder = socketFolder(env);
  }

  get current(): Zellij | undefined {
    return this.zellij;
  }

  /** With these, a process that has nothing else of ours can start the same hub again. */
  get hubVariables(): Record<string, string> {
    const binary: Record<string, string> = this.state.state === 'ready' ? { RZ_ZELLIJ: this.state.path } : {};
    return { ...pathVariables(this.env), ...binary, ZELLIJ_SOCKET_DIR: this.socketFolder };
  }

  require(): Zellij {
    if (this.zellij) return this.zellij;
    const problem = this.state.state === 'ready' ? '' : this.state.problem;
    throw new RzError(this.state.state === 'too-old' ? 'zellij-too-old' : 'no-zellij', problem);
  }

  /** Looks again, now and from now on at this path. With none, in the usual places. */
  choose(path: string | undefined, env: Environment): Promise<void> {
    return this.searches.run('', () => {
      this.chosen = path;
      return this.locate(env);
    });
  }

  /** `env` is a caller's, whose PATH may be better than the hub's. */
  async locateIfMissing(env: Environment): Promise<void> {
    if (!this.zellij) await this.searches.run('', async () => this.zellij ?? this.locate(env));
  }

  private async locate(env: Environment): Promise<void> {
    const state = await locateZellij({ ...env, RZ_ZELLIJ: this.chosen ?? env.RZ_ZELLIJ });
    if (JSON.stringify(state) === JSON.stringify(this.state)) return;
    this.state = state;
    this.zellij =
      state.state === 'ready'
        ? new Zellij(new CommandLine(state.path, state.version, this.socketFolder, this.env), {
            plugin: this.paths.bridgePlugin,
            receipts: this.paths.receipts,
          })
        : undefined;
    this.emit('changed');
  }
}
