import type { Report } from '../reports';
import { Turns } from './turns';
import type { Client, Model, Part, Selection, View } from './types';

type Choice = Omit<Selection, 'isAuto'>;

/** Which of OpenCode's conversations is the agent's own, with what mode and model, and whether it is at rest. */
export class Conversation {
  readonly turns = new Turns(
    (report) => this.takeTurnReport(report),
    (text) => void this.send(text, this.lastChoice).catch(() => undefined),
  );
  id: string | undefined;
  private shown: View = { hasMenu: false };
  /** The person has gone to it during a turn, which is first followed to its end. */
  private next: { id: string | undefined } | undefined;
  private lastChoice: Choice | undefined;
  private readonly isSubagent = new Map<string, boolean>();

  constructor(
    private readonly client: () => Client,
    private readonly report: (report: Report) => void,
  ) {}

  get view(): View {
    return this.shown;
  }

  takeView(view: View): void {
    const before = this.shown;
    this.shown = { ...view, session: view.session === undefined ? before.session : view.session };
    // A conversation that is being resumed may come after the first screen.
    const isFirstScreen = before.session === undefined && view.session === null;
    if (this.shown.session !== before.session && !isFirstScreen) this.next = { id: view.session ?? undefined };
    if (view.selection) this.reportChoice(view.selection);
    if (!this.turns.isOpen) this.rest();
  }

  async takeUserMessage(
    message: Choice & { id: string; sessionID: string; model: { variant?: string } },
    parts: Part[],
  ) {
    if (await this.belongsToSubagent(message.sessionID)) return;
    const texts = parts.filter(({ type }) => type === 'text');
    const typed = texts.filter(({ synthetic }) => !synthetic).map(({ text }) => text);
    if (typed.length === 0 && texts.length > 0 && message.sessionID !== this.id) return;
    if (message.sessionID !== this.id) {
      this.next = undefined;
      this.turns.leave();
      this.follow(message.sessionID);
    }
    this.lastChoice = { agent: message.agent, model: message.model, variant: message.model.variant };
    if (typed.length === 0) return this.turns.takeNotice(texts.map(({ text }) => text).join('\n'));
    // A command may run with another agent than the one that is selected.
    if (!this.shown.selection) this.reportChoice(this.lastChoice);
    this.turns.takePrompt({ id: message.id, text: typed.join('\n') });
  }

  /** Without a choice it would run as the default agent, whichever the person has selected. */
  async send(text: string, choice: Choice | undefined, id = this.id): Promise<boolean> {
    const model = choice && { providerID: choice.model.providerID, modelID: choice.model.modelID };
    const body = { agent: choice?.agent, model, variant: choice?.variant, parts: [{ type: 'text', text }] };
    return !(await this.client().session.promptAsync({ path: { id }, body })).error;
  }

  rest(): void {
    if (this.next) this.follow(this.next.id);
    this.next = undefined;
    this.report({ type: 'resting', hasMenu: this.shown.hasMenu });
  }

  private takeTurnReport(report: Report): void {
    this.report(report);
    if (report.type === 'ended' && !report.isWorking) this.rest();
  }

  private follow(id: string | undefined): void {
    if (id === this.id) return;
    this.id = id;
    this.report({ type: 'conversation', id });
  }

  private reportChoice({ agent, model }: Choice): void {
    this.report({ type: 'selection', agent, model: nameOf(model) });
  }

  private async belongsToSubagent(id: string): Promise<boolean> {
    if (!this.isSubagent.has(id))
      this.isSubagent.set(id, Boolean((await this.client().session.get({ path: { id } })).data?.parentID));
    return this.isSubagent.get(id) === true;
  }
}

export const nameOf = ({ providerID, modelID }: Model): string => `${providerID}/${modelID}`;
