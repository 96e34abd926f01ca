import { homedir } from 'node:os';
import path from 'node:path';

export type Environment = Readonly<Record<string, string | undefined>>;
export type Paths = ReturnType<typeof pathsFor>;

export const maxSocketPathBytes = process.platform === 'darwin' ? 103 : 107;

/** Where everything of one user lives. Clients and the hub must agree on it, so it rests on few variables. */
export function pathsFor(env: Environment) {
  const { state, config } = homeFolders(env);
  const inState = (...parts: string[]) => path.join(state, ...parts);
  return {
    state,
    userConfig: path.join(config, 'config.yaml'),
    userRoles: path.join(config, 'roles'),
    socket: socketPath(state),
    pluginSocket: socketPath(state).replace(/\.sock$/, '.http'),
    database: inState('hub.db'),
    lock: inState('hub.lock'),
    pid: inState('hub.pid'),
    log: inState('hub.log'),
    bin: inState('bin'),
    launcher: inState('bin', 'rz'),
    runtime: inState('runtime'),
    agents: inState('agents'),
    hookScript: inState('hook'),
    hookSpool: inState('hook-events'),
    longMessages: inState('messages'),
    removedWork: inState('removed'),
    graders: inState('graders'),
    receipts: inState('receipts'),
    bridgePlugin: inState('bridge.wasm'),
  };
}

/** The variables that make another process arrive at the same paths. */
export function pathVariables(env: Environment): Record<string, string> {
  const names = env.RZ_HOME ? ['RZ_HOME'] : ['XDG_STATE_HOME', 'XDG_CONFIG_HOME'];
  return Object.fromEntries(names.flatMap((name) => (env[name] ? [[name, path.resolve(env[name])]] : [])));
}

function homeFolders(env: Environment): { state: string; config: string } {
  if (env.RZ_HOME) return { state: path.resolve(env.RZ_HOME), config: path.resolve(env.RZ_HOME) };
  const home = env.HOME || homedir();
  if (process.platform === 'darwin') {
    const folder = path.join(home, 'Library/Application Support/zellij-agents');
    return { state: folder, config: folder };
  }
  return {
    state: path.resolve(env.XDG_STATE_HOME || path.join(home, '.local/state'), 'zellij-agents'),
    config: path.resolve(env.XDG_CONFIG_HOME || path.join(home, '.config'), 'zellij-agents'),
  };
}

// Not XDG_RUNTIME_DIR or TMPDIR: they differ between an editor and a terminal over SSH.
function socketPath(state: string): string {
  const beside = path.join(state, 'hub.sock');
  if (Buffer.byteLength(beside) <= maxSocketPathBytes) return beside;
  // Not imported, since every command comes through here, and few need it.
  const digest = process.getBuiltinModule('node:crypto').createHash('sha256').update(state).digest('hex').slice(0, 16);
  return `/tmp/zellij-agents-${process.getuid?.() ?? 0}/${digest}.sock`;
}

/** In a repository, and hidden from git. There, trust in the repository covers them, ours and the agent CLIs'. */
export const WORKTREES_FOLDER = '.rz/worktrees';
export const FEATURES_FOLDER = '.rz/features';

/** A plan there runs in its project, wherever it is started from. */
export const PLANS_FOLDER = '.rz/plans';

/** The same place in the person's checkout, for a path in one of our worktrees. */
export const outsideWorktree = (file: string): string => file.replace(/\/\.rz\/worktrees\/[^/]+/, '') || '/';

export const isInside = (folder: string, file: string): boolean => `${file}/`.startsWith(folder.replace(/\/?$/, '/'));

export function zellijConfigFolder(env: Environment): string {
  return env.ZELLIJ_CONFIG_DIR || path.join(env.HOME || homedir(), '.config', 'zellij');
}

/** How a reader in `cwd` is told of a file: relative if it is inside, and else as it is. */
export function pathFrom(cwd: string | null, file: string): string {
  if (cwd === null || !path.isAbsolute(file)) return file;
  const relative = path.relative(cwd, file) || '.';
  return relative === '..' || relative.startsWith(`..${path.sep}`) ? file : relative;
}
