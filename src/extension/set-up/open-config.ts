import type { Team } from '../team';
import { openOrCreate } from './open-or-create';

const CONFIG_TEMPLATE =
  '# max_agents: 100\n# backends:\n#   aider:\n#     display_name: Aider\n#     spawn:\n#       cmd: [aider]\n';

export const openConfig = (team: Team): Promise<void> => openOrCreate(team.hub.paths.userConfig, CONFIG_TEMPLATE);
