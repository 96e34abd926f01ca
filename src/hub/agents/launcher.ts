import { existsSync, mkdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Environment } from '../../common/paths';
import type { Pane } from '../../zellij/panes';
import { agentFiles, paneCommand, replaceFile } from '../base/agent-files';
import type { Core } from '../base/core';
import type { LiveSession, Roster } from '../roster/roster';
import type { Observer } from '../state/observer';
import { freshLaunch, type Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { TabNames } from '../features/tabs/tab-names';
import { isOurFolder, workspaceFolderFor } from '../base/workspace-folder';
import { instructionsFor, peersOf, roleInstructions, viaOf, worktreeInstructions } from './instructions';
import { planLaunch } from './launch-plan';
import { placeFor, type Relatives } from './placement';

// Each look costs two processes, and the agent needs the machine to start.
const LOOK_AGAIN_MS = 200;

/** Puts an agent's program into a new pane. Starting and resuming both come through here. */
export class Launcher {
  constructor(
    private readonly core: Core,
    private readonly roster: Roster,
    private readonly observer: Observer,
    private readonly tabNames: TabNames,
  ) {}

  instructions(agent: Agent): string | undefined {
    const worktree = this.core.store.worktrees.get(agent.worktree_id);
    const team = agent.bootstrap ? [this.teamInstructions(agent), worktree && worktreeInstructions(worktree)] : [];
    return [...team, ...roleInstructions(agent)].filter(Boolean).join('\n\n') || undefined;
  }

  private teamInstructions(agent: Agent): string {
    const { store, settings } = this.core;
    const session = store.sessions.get(agent.session_id)?.name ?? '';
    const workspace = store.workspaces.folderOf(agent.session_id) ?? workspaceFolderFor(session);
    return instructionsFor({
      name: agent.name,
      session,
      peers: peersOf(agent, store.agents.inSession(agent.session_id)),
      workspace: isOurFolder(workspace) || !existsSync(workspace) ? workspace : undefined,
      via: viaOf(settings.backendOf(agent)),
    });
  }

  /** Throws, having changed nothing, if the agent could not start. */
  prepare(agent: Agent, env: Environment, prompt?: string): void {
    const { paths, settings, zellij } = this.core;
    const files = planLaunch({
      paths,
      agent,
      env,
      prompt,
      hubVariables: zellij.hubVariables,
      backend: settings.backendOf(agent),
      instructions: this.instructions(agent),
    });
    mkdirSync(agentFiles(paths, agent.id).longMessages, { recursive: true });
    for (const [file, text] of Object.entries(files)) replaceFile(file, text);
  }

  /** To be called inside `rearrange`. `startedFrom` is the pane of the person who asked. */
  async open(agent: Agent, session: LiveSession, startedFrom?: number): Promise<number> {
    const { store, paths, zellij } = this.core;
    this.observer.forget(agentParty(agent.id));
    store.agents.update(agent, { ...freshLaunch(), life: 'running', pane: undefined });
    const { tab_name } = agent;
    const program = { name: tab_name ?? agent.name, cwd: agent.cwd, command: paneCommand(paths, agent.id) };
    const { pane, hasOwnTab } = await zellij
      .require()
      .layout.openCommand(session.name, program, (panes) =>
        placeFor(agent.placement ?? 'tab', this.relativesOf(agent, session, panes, startedFrom)),
      );
    store.agents.update(agent, { pane: { instance: session.instance, id: pane.id } });
    if (hasOwnTab) this.tabNames[tab_name === undefined ? 'manage' : 'leave'](session, pane);
    await this.roster.refreshPanes(session);
    return pane.id;
  }

  async awaitStarted(agent: Agent, seconds: number): Promise<void> {
    const giveUpAt = Date.now() + seconds * 1000;
    while ((await this.observer.look(agentParty(agent.id))).status === 'starting' && Date.now() < giveUpAt)
      await sleep(LOOK_AGAIN_MS);
  }

  private relativesOf(agent: Agent, session: LiveSession, all: Pane[], startedFrom: number | undefined): Relatives {
    const { agents } = this.core.store;
    const paneOf = (other: Agent | undefined) =>
      all.find(({ id }) => other?.pane?.instance === session.instance && id === other.pane.id);
    const siblings = agents
      .inSession(session.id)
      .filter(({ parent_id, placement }) => parent_id === agent.parent_id && placement === agent.placement);
    return {
      all,
      starter: paneOf(agents.get(agent.parent_id)) ?? all.find(({ id }) => id === startedFrom),
      siblings: siblings.flatMap((sibling) => paneOf(sibling) ?? []),
    };
  }
}
