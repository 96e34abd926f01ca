import { existsSync } from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { errnoOf, RzError } from '../protocol/errors';
import type { Environment } from '../common/paths';
import { oneLine } from '../common/text';

// A caller inside a git hook has these, and they would point every command at that repository.
const REPOSITORY_VARIABLE = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|NAMESPACE|PREFIX)$/;
const SETTINGS = ['--no-optional-locks', '-c', 'core.quotePath=false'];
const TIMEOUT_MS = 10 * 60_000;
const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;

export interface GitOptions {
  input?: string | Uint8Array;
  env?: Environment;
  /** The most output that is of use, and what to say past it. */
  limit?: { bytes: number; problem: string };
}

export const withoutRepositoryVariables = (env: Environment): Environment =>
  Object.fromEntries(Object.entries(env).filter(([name]) => !REPOSITORY_VARIABLE.test(name)));

/** Runs git in one folder, with no terminal to ask on. */
export class Git {
  constructor(
    readonly cwd: string,
    private readonly env: Environment,
    private readonly where: string[] = [],
  ) {}

  /** For the top of a checkout. If its .git is gone, git fails, and does not climb to the repository around it. */
  at(checkout: string): Git {
    return new Git(checkout, this.env, [`--git-dir=${path.join(checkout, '.git')}`]);
  }

  async text(args: string[], options?: GitOptions): Promise<string> {
    return (await this.bytes(args, options)).toString().replace(/\n$/, '');
  }

  /** For a command with -z. */
  async list(args: string[], options?: GitOptions): Promise<string[]> {
    return (await this.text(args, options)).split('\0').filter(Boolean);
  }

  /** Undefined if git says no. */
  async ask(args: string[], options?: GitOptions): Promise<string | undefined> {
    const { failure, output } = await this.attempt(args, options);
    return failure === undefined ? output.toString().replace(/\n$/, '') : undefined;
  }

  async bytes(args: string[], options?: GitOptions): Promise<Buffer> {
    const { failure, output } = await this.attempt(args, options);
    if (failure === undefined) return output;
    throw new RzError('git-failed', `git failed in ${this.cwd}: ${oneLine(failure, 600)}`);
  }

  commitOf(revision: string): Promise<string | undefined> {
    return this.ask(['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`]);
  }

  async isAncestor(commit: string, of: string): Promise<boolean> {
    return (await this.ask(['merge-base', '--is-ancestor', commit, of])) !== undefined;
  }

  /** The path of one of git's own files. */
  async fileOf(name: string): Promise<string> {
    return path.resolve(this.cwd, await this.text(['rev-parse', '--git-path', name]));
  }

  /** `failure` is what git said, if it failed. */
  async attempt(args: string[], { input = '', env, limit }: GitOptions = {}) {
    if (!existsSync(this.cwd)) throw new RzError('missing-folder', `The folder ${this.cwd} no longer exists.`);
    const result = await execa('git', [...SETTINGS, ...this.where, ...args], {
      cwd: this.cwd,
      env: { ...withoutRepositoryVariables(this.env), GIT_TERMINAL_PROMPT: '0', GIT_EDITOR: 'true', ...env },
      extendEnv: false,
      input,
      encoding: 'buffer',
      stripFinalNewline: false,
      maxBuffer: { stdout: limit?.bytes ?? MAX_OUTPUT_BYTES },
      timeout: TIMEOUT_MS,
      reject: false,
    });
    if (result.isMaxBuffer && limit) throw new RzError('limit', limit.problem);
    if (errnoOf(result) === 'ENOENT') throw new RzError('missing-program', 'git was not found: install it.');
    const [output, complaint] = [Buffer.from(result.stdout ?? ''), Buffer.from(result.stderr ?? '').toString()];
    return {
      output,
      failure: result.failed ? complaint || output.toString() || (result.shortMessage ?? '') : undefined,
    };
  }
}
