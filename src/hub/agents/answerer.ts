import { readFileSync } from 'node:fs';
import type { Paths } from '../../common/paths';
import { messageOf, RzError } from '../../protocol/errors';
import type { Key } from '../../protocol/keys';
import type { Output, Request } from '../../protocol/operations';
import { agentFiles } from '../base/agent-files';
import type { Answer, AskedDialog } from '../base/store/agent-state';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import { essenceOf } from '../delivery/keystrokes';
import type { Backends } from '../drivers/registry';
import type { AgentStates } from '../state/agent-states';
import type { Links } from '../state/links';
import type { ScreenDialog } from '../state/look';
import type { Observation, Observer } from '../state/observer';
import { ENTER_CHOICE, ESCAPE_CHOICE, type ShownDialog } from '../state/shown-dialog';
import { bytesOf, sameAs, type DialogKeys } from './dialog-keys';
import { indexByWords, parseAnswer } from './parse-answer';

const CLOSED_WITHIN_MS = 3000;
const RECOGNISED_BY_LETTERS = 40;

/** Answers an agent's dialogs for the person: through its CLI where that is possible, and else by keys. */
export class Answerer {
  private readonly answering = new Set<Agent>();

  constructor(
    private readonly paths: Paths,
    private readonly backends: Backends,
    private readonly observer: Observer,
    private readonly links: Links,
    private readonly states: AgentStates,
    private readonly keys: DialogKeys,
  ) {}

  async press(agent: Agent, key: Key): Promise<void> {
    const { occupant } = await this.observer.look(agentParty(agent.id));
    if (occupant.holds === 'nothing')
      throw new RzError('refused', `${agent.name} is not running, so no key was pressed: resume it first.`);
    const { typing } = 'backend' in occupant ? occupant.backend : this.backends.of(agent);
    const keys = key === 'mode' ? typing.mode_keys : bytesOf[key];
    if (keys === undefined) throw new RzError('refused', `${agent.name} has no key that switches its mode.`);
    await this.keys.press(agent, keys);
  }

  async answer(agent: Agent, request: Request<'agent.answer'>): Promise<Output<'agent.answer'>> {
    if (this.answering.has(agent))
      throw new RzError('refused', `The dialog of ${agent.name} is being answered already.`);
    this.answering.add(agent);
    try {
      const seen = await this.observer.look(agentParty(agent.id));
      const dialog = sameAs(request.dialog_id, seen.dialog, agent);
      const told = dialog.origin === 'told' ? agent.dialogs?.[0] : undefined;
      const answer = parseAnswer(request, dialog, told?.parts[told.given.length]?.text_goes, agent.name);
      const labels = answer.choices.map((index) => dialog.choices[index] ?? '');
      if (told) await this.answerTold(agent, told, answer, labels);
      else await this.answerSeen(agent, dialog, seen, answer.choices[0] ?? 0);
      return { text: dialog.text, choice: labels.join(', ') || (answer.text ?? '') };
    } finally {
      this.answering.delete(agent);
    }
  }

  private async answerTold(
    agent: Agent,
    told: AskedDialog & { given: Answer[] },
    answer: Answer,
    [label = '', ...more]: string[],
  ): Promise<void> {
    const { key, parts, given } = told;
    const answers = [...given, answer];
    if (answers.length < parts.length) return this.states.note(agent, { type: 'part-answered', key, answer });

    const shown = this.observer.last(agentParty(agent.id))?.screenDialog;
    if (label === ESCAPE_CHOICE) await this.keys.press(agent, bytesOf.escape);
    else if (!(await this.links.of(agent)?.answer?.(told, answers))) {
      const isOneChoice = parts.length === 1 && more.length === 0 && answer.text === undefined && !parts[0]?.multiple;
      const onScreen = isOneChoice ? await this.keys.onScreen(agent) : undefined;
      const wanted = onScreen && indexByWords(onScreen.choices, label);
      if (agent.dialogs?.[0]?.key !== key) sameAs(undefined, undefined, agent);
      if (!onScreen || wanted === undefined || !isTheOneShown(told, agent.dialogs ?? [], onScreen)) {
        this.states.note(agent, { type: 'part-answered', key, answer: undefined });
        throw new RzError('refused', `${agent.name} cannot be given this answer from outside: answer in its pane.`);
      }
      await this.keys.choose(agent, onScreen, wanted);
    }
    this.states.note(agent, { type: 'dialog-closed', key });
    // Until it is redrawn, the screen would pass for a new dialog.
    const isRedrawn = ({ screenDialog }: Observation) =>
      !screenDialog || screenDialog.id !== shown?.id || agent.dialogs !== undefined;
    await this.observer.lookUntil(agentParty(agent.id), CLOSED_WITHIN_MS, isRedrawn);
  }

  private async answerSeen(
    agent: Agent,
    dialog: ShownDialog,
    { screenDialog }: Observation,
    wanted: number,
  ): Promise<void> {
    const label = dialog.choices[wanted];
    if (dialog.origin === 'screen' && screenDialog && label !== ESCAPE_CHOICE)
      return this.keys.choose(agent, screenDialog, wanted);
    if (dialog.origin === 'suspended') this.continueSuspended(agent);
    else await this.keys.press(agent, label === ENTER_CHOICE ? bytesOf.enter : bytesOf.escape);
    await this.observer.lookUntil(agentParty(agent.id), CLOSED_WITHIN_MS, (seen) => seen.dialog?.id !== dialog.id);
  }

  /** The pane of an agent that we started has no shell to type "fg" into. */
  private continueSuspended({ id, name }: Agent): void {
    try {
      const group = Number(readFileSync(agentFiles(this.paths, id).pid, 'utf8'));
      if (!(group > 1)) throw new Error('its process is not known');
      process.kill(-group, 'SIGCONT');
    } catch (cause) {
      throw new RzError('refused', `${name} could not be continued (${messageOf(cause)}): use "rz restart".`, {
        cause,
      });
    }
  }
}

/** Of several open dialogs, the screen must show words that only this one has, and none that only another has. */
function isTheOneShown(told: AskedDialog, open: AskedDialog[], { text }: ScreenDialog): boolean {
  const linesOf = ({ parts }: AskedDialog) =>
    parts
      .flatMap((part) => part.text.split('\n').map((line) => essenceOf(line).slice(0, RECOGNISED_BY_LETTERS)))
      .filter(Boolean);
  const own = linesOf(told);
  const others = open.filter(({ key }) => key !== told.key).flatMap(linesOf);
  const isShown = (line: string) => essenceOf(text).includes(line);
  const onlyOwn = own.filter((line) => !others.includes(line));
  const onlyOthers = others.filter((line) => !own.includes(line));
  return onlyOthers.length === 0 || (onlyOwn.some(isShown) && !onlyOthers.some(isShown));
}
