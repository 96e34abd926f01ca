import { setTimeout as sleep } from 'node:timers/promises';
import { RzError } from '../protocol/errors';
import { newId } from '../protocol/names';
import type { Caller, Input, OperationName, Output } from '../protocol/operations';
import type { RepeatRule } from '../protocol/operations/declare';
import { pathsFor, type Paths } from '../common/paths';
import { isNewer, thisBuild } from '../protocol/version';
import { Connection, ConnectionLost } from './connection';
import { installRuntime } from './runtime';
import { startHub, type Starting } from './start-hub';

const CONNECT_WITHIN_MS = 20_000;
const MAX_REPEATS = 5;

/** What lets a repeated request be the same request. */
const identityBy = ({ id_in, time_in }: RepeatRule, firstTriedAt: number) => ({
  ...(id_in && { [id_in]: newId() }),
  ...(time_in && { [time_in]: firstTriedAt }),
});

/** Calls the hub, starting or replacing it first where that is needed. */
export class HubClient {
  readonly paths: Paths;
  private current: Promise<Connection> | undefined;
  private open: Connection | undefined;
  private isClosed = false;
  private repeatRules: Record<string, RepeatRule> = {};

  constructor(
    private readonly caller: Caller,
    /** The built `rz`, from which a hub is started. */
    private readonly bundle: string,
    private readonly warn: (text: string) => void,
  ) {
    this.paths = pathsFor(caller.env);
  }

  /** `onObstacle` is told why a wait may be long, as soon as the hub knows. */
  async call<N extends OperationName>(
    name: N,
    input: Input<N>,
    onObstacle?: (text: string) => void,
  ): Promise<Output<N>> {
    const firstTriedAt = Date.now();
    let connection = await this.connect();
    const rule = this.repeatRules[name];
    const request = { ...(rule && identityBy(rule, firstTriedAt)), ...input };
    for (let repeats = 0; ; repeats++) {
      if (onObstacle) connection.onChange((change) => change.type === 'obstacle' && onObstacle(change.text));
      try {
        return await connection.call(name, request);
      } catch (error) {
        const mayRepeat = rule && repeats < MAX_REPEATS && !this.isClosed;
        if (!(error instanceof ConnectionLost) || !mayRepeat) throw error;
        this.drop(connection);
        await sleep(50);
        connection = await this.connect();
      }
    }
  }

  /** For a call that runs a set-up or check command, whose output comes as it is written. */
  async callShowing<N extends OperationName>(
    name: N,
    input: Input<N>,
    show: (output: string) => void,
  ): Promise<Output<N>> {
    const connection = await this.connect();
    connection.onChange((change) => change.type === 'output' && show(change.text));
    return connection.call(name, input);
  }

  connect(): Promise<Connection> {
    if (this.isClosed) return Promise.reject(new ConnectionLost('The client was closed.'));
    this.current ??= this.reachHub().then(
      (connection) => {
        void connection.closed.then(() => this.drop(connection));
        this.open = connection;
        return connection;
      },
      (error: unknown) => {
        this.current = undefined;
        throw error;
      },
    );
    return this.current;
  }

  /** A connection to the hub as it is, for asking about it. Undefined if none runs. */
  async connectIfRunning(): Promise<Connection | undefined> {
    return (await this.greet())?.connection;
  }

  close(): void {
    this.isClosed = true;
    void this.current?.then(
      (connection) => connection.close(),
      () => {},
    );
  }

  private drop(connection: Connection): void {
    connection.close();
    if (this.open === connection) this.current = this.open = undefined;
  }

  private async reachHub(): Promise<Connection> {
    let starting: Starting | undefined;
    try {
      for (const giveUpAt = Date.now() + CONNECT_WITHIN_MS; Date.now() < giveUpAt; await sleep(15)) {
        const hub = await this.greet();
        if (hub && !isNewer(thisBuild(), hub.build)) return hub.connection;
        if (hub) await this.replace(hub.connection);
        else if (starting?.ended?.failure) throw starting.ended.failure;
        else if (!starting || starting.ended) starting = await startHub(this.paths, this.bundle, this.caller.env);
      }
    } finally {
      const warning = starting?.letGo();
      if (warning) this.warn(warning);
    }
    throw new RzError(
      'hub-unreachable',
      `The hub did not start within ${CONNECT_WITHIN_MS / 1000} seconds: see ${this.paths.log}.`,
    );
  }

  private async greet() {
    const connection = await Connection.open(this.paths.socket);
    if (!connection) return undefined;
    let isFrozen = false;
    const deadline = setTimeout(() => {
      isFrozen = true;
      connection.close();
    }, CONNECT_WITHIN_MS);
    try {
      const { repeats = {}, ...build } = await connection.call('hub.hello', this.caller);
      this.repeatRules = repeats;
      return { connection, build };
    } catch (error) {
      connection.close();
      if (isFrozen)
        throw new RzError(
          'hub-unreachable',
          `The hub does not answer: end the process named in ${this.paths.pid}, then try again.`,
        );
      if (error instanceof ConnectionLost) return undefined;
      throw error;
    } finally {
      clearTimeout(deadline);
    }
  }

  // Our build is installed first, so that whichever client starts the next hub starts the newer one.
  private async replace(older: Connection): Promise<void> {
    await installRuntime(this.paths, this.bundle);
    await older.call('hub.stop', {}).catch(() => undefined);
    older.close();
  }
}
