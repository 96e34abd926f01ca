/** Holds the id of the process that is the agent. Each launch empties it. */
export const OWNER_VARIABLE = 'RZ_OPENCODE_PID';

/** False in an OpenCode that the agent runs as a tool, which inherits our plugins. */
export function claimAgent(): boolean {
  const pid = String(process.pid);
  return (process.env[OWNER_VARIABLE] ||= pid) === pid;
}
