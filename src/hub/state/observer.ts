import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { textOfLines, toLines, type Line } from '../drivers/screen/lines';
import { readDialog, type DialogReading } from '../drivers/screen/read-dialog';
import { readScreen, readTitle, type Reading, type TitleSignal } from '../drivers/screen/read-screen';
import { newId } from '../../protocol/names';
import type { Pane } from '../../zellij/panes';
import { agentIdInCommand } from '../base/agent-files';
import type { Core } from '../base/core';
import { sharedFreshRead } from '../base/shared-read';
import type { LiveSession, Roster } from '../roster/roster';
import type { Agent } from '../base/store/agents';
import { agentIdOf, type Party } from '../base/store/party';
import { judge, judgeProgram, type Judgement } from './judge';
import { occupantOf, type Occupant } from './occupant';
import { readPulse, type Pulse } from './pulse';

export type OpenDialog = DialogReading & { id: string };

/** One look at a pane, and what was concluded. */
export interface Observation extends Judgement {
  at: number;
  pane: Pane | undefined;
  occupant: Occupant;
  reading: Reading | undefined;
  dialog: OpenDialog | undefined;
  title: TitleSignal | undefined;
  /** With its styles. */
  screen: string;
  /** Since when its screen has shown no new words. */
  wordsSince: number;
}

interface Memory {
  look: () => Promise<Observation>;
  last?: Observation;
  screen: string;
  stillSince: number;
  wordsSince: number;
  calmSince?: number;
  boxSince?: number;
  pulse: Pulse;
  dialog?: { id: string; words: string };
}

// A plain program counts as started once its first output has settled, or after a silent second.
const SETTLED_MS = { afterOutput: 250, silent: 1000, atMost: 8000 };

// Claude Code and Gemini CLI show their input box, and then replace it with a start-up dialog.
const BOX_KEPT_MS = 700;
const FIRST_HOOK_WITHIN_MS = 45_000;

const REDRAW_MS = 200;
const STALE_MS = 300;
const MAX_ROUNDS = 4;

/** Looks at panes, and remembers what it saw. */
export class Observer extends EventEmitter<{
  looking: [];
  observed: [Party, Observation, before: Observation | undefined];
}> {
  private readonly memories = new Map<Party, Memory>();

  constructor(
    private readonly core: Core,
    private readonly roster: Roster,
  ) {
    super();
  }

  /** Reads the pane's state and its screen, both after this call. */
  look(party: Party): Promise<Observation> {
    return this.memoryOf(party).look();
  }

  last(party: Party): Observation | undefined {
    return this.memories.get(party)?.last;
  }

  forget(party: Party): void {
    this.memories.delete(party);
  }

  /** The next dialog is another, however alike. */
  forgetDialog(party: Party): void {
    this.memoryOf(party).dialog = undefined;
  }

  private memoryOf(party: Party): Memory {
    const now = Date.now();
    const memory: Memory = this.memories.get(party) ?? {
      look: sharedFreshRead(() => this.observe(party, memory)),
      screen: '',
      stillSince: now,
      wordsSince: now,
      pulse: {},
    };
    this.memories.set(party, memory);
    return memory;
  }

  private async observe(party: Party, memory: Memory, isSecondLook = false): Promise<Observation> {
    const at = Date.now();
    const address = this.roster.addressOf(party);
    const { screen, fresh } = address ? await this.readTogether(address.session, address.pane) : { screen: '' };
    // Lets hook events that came meanwhile be counted first.
    this.emit('looking');

    const listed = this.roster.placeOf(party)?.pane;
    if (listed && listed.id !== address?.pane) return this.observe(party, memory);
    const pane = listed && (fresh ?? listed);
    const agent = this.core.store.agents.get(agentIdOf(party));
    const lines = toLines(screen);
    this.noteChanges(memory, textOfLines(lines), agent, at);
    const occupant: Occupant = pane ? this.occupant(pane, lines, agent) : { holds: 'nothing', why: 'stopped' };
    const rules = occupant.holds === 'cli' ? occupant.rules : undefined;
    const reading = rules && readScreen(lines, rules, pane?.cursorRow);
    // A screen that is caught half drawn does not end a dialog.
    const isUnclear = reading?.shows === 'unknown' || reading?.shows === 'scrollback';
    if (isUnclear && memory.last?.reading?.shows === 'dialog' && !isSecondLook) {
      await sleep(REDRAW_MS);
      return this.observe(party, memory, true);
    }
    if (!reading || reading.shows === 'input') memory.dialog = undefined;
    const seen = {
      at,
      pane,
      occupant,
      screen,
      reading,
      dialog: reading?.shows === 'dialog' ? identify(readDialog(lines, screen, rules?.choices), memory) : undefined,
      title: rules && readTitle(pane?.title ?? '', rules),
      wordsSince: memory.wordsSince,
    };
    const [before, observation] = [memory.last, { ...seen, ...this.judgement(seen, agent, memory) }];
    memory.last = observation;
    this.emit('observed', party, observation, before);
    return observation;
  }

  /** Reads the pane's state and its screen. If one answer has gone stale waiting for the other, it is asked for again. */
  private async readTogether(session: LiveSession, pane: number): Promise<{ screen: string; fresh?: Pane }> {
    const answeredAt = { panes: 0, screen: 0 };
    let screen = '';
    let fresh: Pane | undefined;
    const read = {
      panes: async () => (fresh = await this.roster.refreshPane(session, pane)),
      screen: async () => (screen = await this.core.zellij.require().route.readScreen({ session: session.name, pane })),
    };
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const stale = (['panes', 'screen'] as const).filter((part) => Date.now() - answeredAt[part] > STALE_MS);
      if (stale.length === 0) break;
      await Promise.all(stale.map((part) => read[part]().then(() => (answeredAt[part] = Date.now()))));
    }
    return { screen, fresh };
  }

  private occupant(pane: Pane, lines: Line[], agent: Agent | undefined): Occupant {
    const { settings, store, paths } = this.core;
    const backend = agent && settings.backendOf(agent);
    const hidden = agent?.hidden_cli;
    const isSameProgram = hidden && (!pane.foreground || !hidden.behind || pane.foreground === hidden.behind);
    const occupant = occupantOf({
      pane,
      lines,
      agent: agent && backend && { ...agent, backend },
      runsOurScript: agentIdInCommand(paths, pane.foreground) !== undefined,
      backends: settings.for(agent?.cwd ?? pane.cwd).backends,
      seenBefore: isSameProgram ? hidden.backend : undefined,
    });
    // Stored, so that a later screen which matches no rule is held, even by another hub, and not typed into.
    if (
      agent &&
      !backend?.screen &&
      occupant.holds === 'cli' &&
      !(isSameProgram && hidden.backend === occupant.backend.id)
    ) {
      store.agents.update(agent, { hidden_cli: { backend: occupant.backend.id, behind: pane.foreground } });
    }
    return occupant;
  }

  private judgement(seen: Omit<Observation, keyof Judgement>, agent: Agent | undefined, memory: Memory): Judgement {
    const { at, occupant, reading, title } = seen;
    if (occupant.holds === 'nothing') {
      return {
        status: occupant.why,
        because: occupant.why === 'exited' ? 'its program has ended' : 'it has no running pane',
      };
    }
    const showsWork = title === 'working' || (reading?.shows === 'input' && reading.activity === 'working');
    // One that was found running may be in the middle of a real turn.
    const isLoading = (showsWork || this.isResuming(agent, at)) && agent?.turn.phase === 'idle' && !agent.adopted;
    memory.boxSince = reading?.shows === 'input' && !isLoading ? (memory.boxSince ?? at) : undefined;
    if (agent && !agent.ready && (reading ? hasKeptBox(agent, memory, at) : hasSettled(agent, memory, at))) {
      this.core.store.agents.update(agent, { ready: true });
    }
    if (occupant.holds !== 'cli' || !reading) {
      const report = agent?.pane && this.core.store.paneReports.get(agent.pane.instance, agent.pane.id);
      return judgeProgram(agent?.ready ?? true, report?.status);
    }

    const isBusy = showsWork || reading.shows === 'dialog' || title === 'dialog';
    memory.calmSince = isBusy ? undefined : (memory.calmSince ?? at);
    return judge({
      now: at,
      reading,
      title,
      turn: agent?.turn ?? { phase: 'idle', at: 0 },
      ready: agent?.ready ?? true,
      launchedAt: agent?.launched_at ?? 0,
      hooked: agent?.hooked ?? false,
      calmSince: memory.calmSince ?? at,
      stillSince: memory.stillSince,
    });
  }

  private isResuming(agent: Agent | undefined, now: number): boolean {
    if (!agent?.conversation_id || agent.hooked || now - agent.launched_at > FIRST_HOOK_WITHIN_MS) return false;
    return this.core.settings.backendOf(agent).integration?.resumesLate === true;
  }

  private noteChanges(memory: Memory, screen: string, agent: Agent | undefined, at: number): void {
    if (screen === memory.screen) return;
    const wordsOf = (text: string) => text.replace(/\P{L}/gu, '');
    if (wordsOf(screen) !== wordsOf(memory.screen)) memory.wordsSince = at;
    memory.screen = screen;
    memory.stillSince = at;

    // A marker that is still on the screen must not undo a later `rz status --set`.
    const pulse = readPulse(screen);
    const isNew = (key: keyof Pulse) => pulse[key] !== undefined && pulse[key] !== memory.pulse[key];
    if (agent && isNew('status_line')) this.core.store.agents.update(agent, { status_line: pulse.status_line });
    if (agent && isNew('summary')) this.core.store.agents.update(agent, { summary: pulse.summary });
    Object.assign(memory.pulse, pulse);
  }
}

/** A dialog keeps its id while it stays open and says the same, however it is wrapped and whatever is selected. */
function identify(dialog: DialogReading, memory: Memory): OpenDialog {
  const words = [dialog.text, ...dialog.choices].join('').replace(/\s/g, '');
  if (words !== memory.dialog?.words) memory.dialog = { id: newId(), words };
  return { ...dialog, id: memory.dialog.id };
}

function hasKeptBox({ launched_at }: Agent, { boxSince }: Memory, now: number): boolean {
  return boxSince !== undefined && now - Math.max(boxSince, launched_at) >= BOX_KEPT_MS;
}

function hasSettled({ launched_at }: Agent, { screen, stillSince }: Memory, now: number): boolean {
  if (now - launched_at >= SETTLED_MS.atMost) return true;
  return screen === '' ? now - launched_at >= SETTLED_MS.silent : now - stillSince >= SETTLED_MS.afterOutput;
}
