// Our plugin in OpenCode's interface. All that it uses is undocumented, so the rest must work without it.
import { claimAgent } from './owner';
import type { Call, Selection, View, ViewCall } from './types';
import { serveCalls } from './view-channel';

interface Drawn {
  parent?: Drawn;
  plainText?: string;
  isDestroyed?: boolean;
  traits?: { role?: string };
  getChildren(): Drawn[];
}

interface Api {
  renderer: { root: Drawn };
  route: { current: { name: string; params?: { sessionID?: string } }; navigate(name: string, params: object): void };
  ui: { dialog: { open: boolean } };
  keymap: { dispatchCommand(name: string): unknown };
  state: {
    provider: { id: string; name: string; models: Record<string, { name?: string }> }[];
    session: { get(id: string): { parentID?: string } | undefined };
  };
  client: { app: { agents: Call<{ name: string }[]> }; question: { reply: Call; reject: Call } };
}

const LOOK_EVERY_MS = 200;

class Interface {
  private box: Drawn | undefined;
  private agents: string[] = [];
  private unknownAgent: string | undefined;
  private told = '';
  private readonly tell = serveCalls((call) => this.handle(call));

  constructor(private readonly api: Api) {}

  async look(): Promise<void> {
    const selection = await this.selection();
    const view: View = { session: this.session(), hasMenu: this.api.ui.dialog.open, selection };
    if (JSON.stringify(view) === this.told) return;
    this.told = JSON.stringify(view);
    this.tell(view);
  }

  private async handle(call: ViewCall): Promise<unknown> {
    const { route, keymap, client } = this.api;
    switch (call.type) {
      case 'look':
        this.told = '';
        return this.look().then(() => true);
      case 'read-draft':
        return this.findBox()?.plainText;
      case 'clear-draft':
        return void keymap.dispatchCommand('prompt.clear');
      case 'show':
        route.navigate('session', { sessionID: call.sessionID });
        return this.look().then(() => true);
      case 'reopen':
        if (this.session() !== call.sessionID) return false;
        route.navigate('home', {});
        await new Promise((resolve) => setTimeout(resolve));
        return route.navigate('session', { sessionID: call.sessionID });
      case 'answer':
        return (await client.question.reply({ requestID: call.requestID, answers: call.answers })).data;
      case 'dismiss':
        return (await client.question.reject({ requestID: call.requestID })).data;
    }
  }

  private session(): View['session'] {
    const { name, params } = this.api.route.current;
    if (name === 'home') return null;
    const session = params?.sessionID && this.api.state.session.get(params.sessionID);
    return name === 'session' && session && !session.parentID ? params.sessionID : undefined;
  }

  private findBox(): Drawn | undefined {
    if (!this.box || this.box.isDestroyed) this.box = findPrompt(this.api.renderer.root);
    return this.box;
  }

  /** No API gives it. The row below the input box does, even where the pane is too small to show that row. */
  private async selection(): Promise<Selection | undefined> {
    const row = this.findBox()?.parent?.getChildren()[1];
    const [agentLabel, ...labels] = row ? textsIn(row) : [];
    const [modelName, providerName, dot, variant] = labels.slice(labels.indexOf('·') + 1);
    const provider = this.api.state.provider.find(({ name }) => name === providerName);
    const models = Object.entries(provider?.models ?? {}).filter(([id, { name = id }]) => name === modelName);
    const modelID = models.length === 1 ? models[0]?.[0] : undefined;
    if (!agentLabel || !provider || !modelID) return undefined;
    const agent = await this.agentNamed(agentLabel.toLowerCase());
    const model = { providerID: provider.id, modelID };
    return agent === undefined
      ? undefined
      : { agent, model, variant: dot === '·' ? variant : undefined, isAuto: labels[0] === 'auto' };
  }

  private async agentNamed(label: string): Promise<string | undefined> {
    const find = () => this.agents.find((name) => name.toLowerCase() === label);
    if (find() === undefined && label !== this.unknownAgent) {
      this.agents = (await this.api.client.app.agents({})).data?.map(({ name }) => name) ?? [];
      this.unknownAgent = label;
    }
    return find();
  }
}

function findPrompt(node: Drawn): Drawn | undefined {
  if (node.traits?.role === 'prompt') return node;
  // From the end, since the whole conversation comes before it.
  for (const child of node.getChildren().toReversed()) {
    const found = findPrompt(child);
    if (found) return found;
  }
  return undefined;
}

const textsIn = (node: Drawn): string[] =>
  node.plainText === undefined ? node.getChildren().flatMap(textsIn) : [node.plainText];

export default {
  id: 'zellij-agents',
  tui(api: Api): void {
    if (!claimAgent()) return;
    const shown = new Interface(api);
    setInterval(() => void shown.look().catch(() => undefined), LOOK_EVERY_MS).unref();
  },
};
