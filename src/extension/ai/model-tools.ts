import { teamTools, type Tool } from '../../tools/team-tools';

const offered = ['list_agents', 'send_message', 'read_log', 'read_screen'];

/** The tools that the editor's own models get, by their names there. A test holds the manifest to them. */
export const modelTools = new Map<string, Tool>(
  teamTools.filter(({ name }) => offered.includes(name)).map((tool) => [`zellijAgents_${tool.name}`, tool]),
);
