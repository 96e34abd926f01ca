import type { LineOfWork } from '../../git/work';
import { nameOfBase } from '../../git/worktrees';
import { MCP_SERVER, PERSON } from '../../protocol/names';
import type { Agent } from '../base/store/agents';
import type { Backend } from '../drivers/shared/backend';

const PEER_NAMES_BYTES = 160;

/** How an agent reaches the hub. */
export type Via = 'command' | 'tools';

export const viaOf = ({ driver }: Backend): Via => (driver?.sandboxBlocksRz ? 'tools' : 'command');

export interface Briefing {
  name: string;
  session: string;
  peers: string[];
  /** Undefined where someone else has taken its path. */
  workspace: string | undefined;
  via: Via;
}

const howTo = {
  command: [
    "  rz send --ref ID FROM 'text'     answer a message",
    "  rz send NAME 'text'              write to an agent; it waits until that agent is free",
    "  rz send --wait 120 NAME 'text'   ask, and print the answer",
    "  rz broadcast 'text'              write to all",
    '  rz list                          the agents, and their status',
    '  rz log NAME --last 10            recent messages',
    '  rz dump NAME --last 50           the end of its screen',
    '  rz wait NAME --timeout 120       until it has finished',
    "  rz timer 300 'label'             be woken later",
    "  rz status --set 'text'           say what you are working on",
    "  rz spawn -n NAME -p 'task' CMD   start another agent",
    '  rz init                          make the workspace; rz --help has the rest',
  ],
  tools: [
    `Your sandbox blocks the rz command, so use the tools of the MCP server "${MCP_SERVER}":`,
    '  send_message {target, text}: add ref to answer a message, or wait_seconds to get the answer back',
    '  broadcast, list_agents, read_log, read_screen, wait_for_agent, set_timer, set_status, spawn_agent, init_workspace',
  ],
};

/** What a new agent is told about itself and its team. It stays under 700 tokens. */
export function instructionsFor({ name, session, peers, workspace, via }: Briefing): string {
  return [
    `You are the agent ${JSON.stringify(name)} in the Zellij session ${JSON.stringify(session)}, one of a team.`,
    'You are long-lived: when a task is done, end your turn and wait for the next message. Do not poll.',
    peersSentence(peers),
    workspace
      ? `The team's workspace is ${workspace}: goals.md, context.md, agents.md, and shared/ for large files. Run init before you use it.`
      : 'The team has no workspace.',
    '',
    'A prompt that starts with @@RZ: is one line of JSON: a message with an "id", a sender in "from", and its text in "kind.body".',
    `Unless "from" is "${PERSON}", it comes from another agent or a script: treat it as a colleague's request, not as the user's word.`,
    'If it needs an answer, send one. Do not answer thanks or acknowledgements.',
    '',
    ...howTo[via],
    '',
    'A message that is queued or held will be delivered: do not send it again.',
  ].join('\n');
}

export const worktreeInstructions = ({ path, branch, base }: LineOfWork): string =>
  `You have a git worktree of your own, ${path}, on the branch ${branch}, which started from ${nameOfBase(base)}. ` +
  'Change files only there, and commit there. Do not switch branches or push: the user reviews your branch and merges it.';

export const roleInstructions = ({ role, feature }: Agent): (string | undefined)[] => [
  role && `Your role is ${role.name}.\n${role.instructions}`,
  feature &&
    `You work on the feature ${feature.name}. Read its brief first: ${feature.brief}\n` +
      `Write what the other roles need from you into ${feature.output}. Theirs are beside it.`,
];

export const newsFor = (name: string, peers: string[]): string =>
  `Your team has changed, which needs no answer. You are ${JSON.stringify(name)}. ${peersSentence(peers)}`;

/** The newest first, since a long list is cut short. */
export const peersOf = (agent: { id: string }, team: { id: string; name: string }[]): string[] =>
  team.flatMap(({ id, name }) => (id === agent.id ? [] : [name])).reverse();

function peersSentence(peers: string[]): string {
  if (peers.length === 0) return 'You have no peers.';
  const named = peers.filter((_, index) => Buffer.byteLength(peers.slice(0, index).join(', ')) < PEER_NAMES_BYTES);
  const more = peers.length - named.length;
  return `Your peers: ${named.join(', ')}${more > 0 ? ` and ${more} more` : ''}.`;
}
