import { EventEmitter } from 'node:events';
import { RzError } from '../protocol/errors';
import type { ZellijState } from '../protocol/model';
import type { Environment } from '../protocol/paths';
import { CommandLine } from '../zellij/command-line';
import { locateZellij } from '../zellij/locate';
import { socketFolder } from '../zellij/sockets';
import { Zellij } from '../zellij/zellij';

/** The one Zellij that the hub uses, which may be installed, updated or chosen while the hub runs. */
export class ZellijAccess extends EventEmitter<{ changed: [] }> {
  state: ZellijState = { state: 'missing', problem: 'Zellij has not been looked for yet.' };
  readonly socketFolder: string;
  private zellij: Zellij | undefined;

  constructor(
    private readonly env: Record<string, string>,
    private readonly receipts: string,
  ) {
    super();
    this.socketFolder = socketFolder(env);
  }

  get current(): Zellij | undefined {
    return this.zellij;
  }

  require(): Zellij {
    if (this.zellij) return this.zellij;
    const problem = this.state.state === 'ready' ? '' : this.state.problem;
    throw new RzError(this.state.state === 'too-old' ? 'zellij-too-old' : 'no-zellij', problem);
  }

  /** `env` is a caller's, whose PATH may be better than the hub's. */
  async locate(env: Environment): Promise<void> {
    const state = await locateZellij(env);
    if (JSON.stringify(state) === JSON.stringify(this.state)) return;
    this.state = state;
    this.zellij =
      state.state === 'ready'
        ? new Zellij(new CommandLine(state.path, state.version, this.socketFolder, this.env), this.receipts)
        : undefined;
    this.emit('changed');
  }
}
