import type { Features } from './parts';
import type { Handlers } from './dispatch';
import { activityHandlers } from './handlers/activity';
import { agentHandlers } from './handlers/agents';
import { coordinationHandlers } from './handlers/coordination';
import { editingHandlers } from './handlers/editing';
import { hubHandlers } from './handlers/hub';
import { jobHandlers } from './handlers/jobs';
import { layoutHandlers } from './handlers/layout';
import { messageHandlers } from './handlers/messages';
import { paneHandlers } from './handlers/panes';
import { runHandlers } from './handlers/runs';
import { sessionHandlers } from './handlers/sessions';
import { taskHandlers } from './handlers/tasks';
import { worktreeHandlers } from './handlers/worktrees';

/** Each operation, as a few calls to the features that do the work. */
export const createHandlers = (features: Features, stop: () => void): Handlers => ({
  ...hubHandlers(features, stop),
  ...sessionHandlers(features),
  ...paneHandlers(features),
  ...agentHandlers(features),
  ...messageHandlers(features),
  ...coordinationHandlers(features),
  ...layoutHandlers(features),
  ...editingHandlers(features),
  ...activityHandlers(features),
  ...worktreeHandlers(features),
  ...runHandlers(features),
  ...taskHandlers(features),
  ...jobHandlers(features),
});
