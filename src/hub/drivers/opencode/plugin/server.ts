// Our plugin in OpenCode's server.
import { appendFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Report } from '../reports';
import { guardTools, isPreApproved } from './approvals';
import { Conversation } from './conversation';
import { Dialogs } from './dialogs';
import { Hub } from './hub';
import { claimAgent } from './owner';
import { handleRequest } from './requests';
import { recordModel } from './resume';
import type { Abilities, Client, CliEvent, Config, Options, Part, PermissionRequest, View, ViewCall } from './types';
import { watchView } from './view-channel';

interface Instance {
  client: Client;
  worktree: string;
}

type UserMessage = { message: Parameters<Conversation['takeUserMessage']>[0]; parts: Part[] };
type ToolCall = { tool: string; sessionID: string; callID: string };

const VIEW_WITHIN_MS = 20_000;
const AUTO_ANSWER_WITHIN_MS = 2000;

/** OpenCode calls the result anew for each folder that it opens, and when its config changes. */
export function pluginWith(options: Options): (instance: Instance) => object {
  let server: Server | undefined;
  return (instance) => {
    if (claimAgent()) return (server ??= new Server(options, instance)).hooksFor(instance);
    return {
      config: (config: Config) => {
        config.instructions = config.instructions?.filter((file) => file !== options.instructionsFile);
      },
    };
  };
}

class Server {
  private readonly hub: Hub;
  private readonly conversation: Conversation;
  private readonly dialogs: Dialogs;
  private readonly sendToView = watchView((view) => this.takeView(view));
  private readonly lastReports = new Map<string, string>();
  private config: Config = {};
  private hasView = false;
  private hasSeenView = false;
  private contextWindow: number | undefined;
  private news: string | undefined;

  constructor(
    private readonly options: Options,
    private instance: Instance,
  ) {
    const client = () => this.instance.client;
    const report = (report: Report) => this.report(report);
    const callView = (call: ViewCall) => (this.hasView ? this.sendToView(call) : Promise.resolve(undefined));
    this.hub = new Hub(options);
    this.conversation = new Conversation(client, report);
    this.dialogs = new Dialogs({ client, report, callView, hasRawClient: () => this.abilities().hasRawClient });
    this.publishAbilities();
    const { conversation, dialogs } = this;
    void this.hub.serve((request) => handleRequest(request, { conversation, dialogs, callView, client: client() }));
    // The interface may have told of its view before we listened.
    void this.sendToView({ type: 'look' });
    const rest = () => conversation.turns.isOpen || conversation.rest();
    setTimeout(rest, options.expectsView ? VIEW_WITHIN_MS : 0).unref();
  }

  hooksFor(instance: Instance): object {
    const { options, conversation, dialogs, hub } = this;
    this.instance = instance;
    return {
      config: (config: Config) => {
        this.config = config;
        guardTools(config, options.approvals.guardedTools);
        // Added here, so that our tools are never there without their guard.
        config.mcp = { ...config.mcp, [options.mcp.name]: options.mcp.server };
      },
      'chat.message': async (_: unknown, { message, parts }: UserMessage) => {
        this.instance = instance;
        await conversation.takeUserMessage(message, parts);
        if (message.sessionID === conversation.id) this.news = (await hub.runHook(options.newsCommand)) ?? this.news;
      },
      'chat.params': (input: { sessionID: string; agent: string; model?: { limit?: { context?: number } } }) => {
        if (input.sessionID === conversation.id && input.agent !== 'title')
          this.contextWindow = input.model?.limit?.context;
      },
      'experimental.chat.system.transform': (_: unknown, { system }: { system: string[] }) => {
        if (this.news) system.push(this.news);
      },
      'tool.execute.before': ({ tool, sessionID, callID }: ToolCall, { args }: { args: Record<string, unknown> }) => {
        dialogs.takeCall(callID, tool, args);
        if (sessionID === conversation.id) this.report({ type: 'tool', tool, input: args });
      },
      'tool.execute.after': async ({ sessionID }: ToolCall, result?: { output?: unknown }) => {
        if (sessionID !== conversation.id) return;
        this.report({ type: 'tool-done' });
        if (typeof result?.output !== 'string') return;
        const handedOver = await hub.runHook(options.handoverCommand);
        if (handedOver) result.output += `\n\n${handedOver}`;
      },
      event: ({ event }: { event: CliEvent }) => this.takeEvent(event),
    };
  }

  private takeEvent({ type, properties }: CliEvent): void {
    const { id, turns } = this.conversation;
    switch (type) {
      case 'session.status':
        if (properties.sessionID === id) return turns.takeStatus(properties.status);
        return properties.status.type === 'idle' ? turns.takeSubagentEnd(properties.sessionID) : undefined;
      case 'session.error':
        return id !== undefined && properties.sessionID === id ? turns.takeError(properties.error) : undefined;
      case 'message.updated':
        return properties.info.sessionID === id ? turns.takeMessage(properties.info) : undefined;
      case 'message.part.updated':
        if (properties.part.type === 'step-finish') this.countTokens(properties.part);
        return turns.takePart(properties.part);
      case 'permission.asked':
        if (properties.sessionID === id) turns.takeDialog();
        return void this.dialogs.takePermission(properties, this.standInFor(properties));
      case 'question.asked':
        if (properties.sessionID === id) turns.takeDialog();
        return this.dialogs.takeQuestion(properties, this.instance.worktree);
      case 'permission.replied':
      case 'question.replied':
      case 'question.rejected':
        return this.dialogs.close(properties.requestID);
    }
  }

  private standInFor(request: PermissionRequest): (() => Promise<unknown>) | undefined {
    if (isPreApproved(request, this.options.approvals, this.config))
      return () => this.dialogs.permit(request.id, 'once');
    return this.isAuto ? () => sleep(AUTO_ANSWER_WITHIN_MS) : undefined;
  }

  private takeView(view: View): void {
    if (this.hasView) this.conversation.takeView(view);
    else if (view.selection && !this.hasSeenView) void this.takeFirstView(view);
  }

  private async takeFirstView({ session }: View): Promise<void> {
    this.hasSeenView = true;
    if (session && (await recordModel(this.instance.client, session, this.options.last).catch(() => false)))
      await this.sendToView({ type: 'reopen', sessionID: session });
    this.hasView = true;
    this.publishAbilities();
    await this.sendToView({ type: 'look' });
  }

  private get isAuto(): boolean {
    return this.conversation.view.selection?.isAuto === true;
  }

  private countTokens({ id, sessionID, tokens }: Part): void {
    if (!tokens) return;
    const { input, output, reasoning, cache } = tokens;
    const total = input + output + reasoning + cache.read + cache.write;
    if (sessionID === this.conversation.id) this.report({ type: 'context', tokens: total, window: this.contextWindow });
    unlessDiskIsFull(() =>
      appendFileSync(this.options.usageFile, `${JSON.stringify({ id, at: Date.now(), tokens })}\n`),
    );
  }

  private report(report: Report): void {
    if (report.type === 'began') this.lastReports.delete('resting');
    if (report.type === 'resting' || report.type === 'selection') {
      if (this.lastReports.get(report.type) === JSON.stringify(report)) return;
      this.lastReports.set(report.type, JSON.stringify(report));
    }
    this.hub.report(report.type === 'context' ? { ...report, usageFile: this.options.usageFile } : report);
  }

  private abilities(): Abilities {
    const hasRawClient = this.options.mayUseRawClient && typeof this.instance.client._client?.post === 'function';
    return { hasView: this.hasView, hasRawClient };
  }

  private publishAbilities(): void {
    unlessDiskIsFull(() => writeFileSync(this.options.abilitiesFile, JSON.stringify(this.abilities())));
  }
}

function unlessDiskIsFull(write: () => void): void {
  try {
    write();
  } catch {
    // The agent works without it.
  }
}
