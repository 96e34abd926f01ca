interface PluginOptions {
  hookCommand: string;
  handoverCommand: string;
  newsCommand: string;
  /** OpenCode keeps no transcript file, so the plugin notes its token counts in this one. */
  usageFile: string;
  /** What to do about each of our MCP tools, where the person has not said. */
  tools: Record<string, string>;
  /** Patterns to allow, by permission. */
  allowed: Record<string, string[]>;
}

/**
 * OpenCode has plugins where the others have hooks. This one runs inside it and reports in Claude Code's hook format.
 * It adds our permissions itself, because config would replace the person's `bash: "ask"` rather than add to it.
 */
export const pluginSource = (options: PluginOptions): string => `
import { randomUUID } from 'node:crypto';
import { spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';

const options = ${JSON.stringify(options)};

export const ZellijAgents = async () => {
  const subagents = new Set();
  let turn;
  let news;

  const report = (hook_event_name, session_id, fields, command = options.hookCommand) =>
    spawnSync('/bin/sh', ['-c', command], { input: JSON.stringify({ hook_event_name, session_id, transcript_path: options.usageFile, ...fields }), encoding: 'utf8' }).stdout;
  const isMain = (sessionID) => !subagents.has(sessionID);

  return {
    config: async (config) => {
      const permission = typeof config.permission === 'string' ? { '*': config.permission } : { ...config.permission };
      for (const [name, patterns] of Object.entries(options.allowed)) {
        const own = typeof permission[name] === 'string' ? { '*': permission[name] } : permission[name];
        permission[name] = { ...own, ...Object.fromEntries(patterns.map((pattern) => [pattern, 'allow'])) };
      }
      for (const [tool, action] of Object.entries(options.tools)) {
        if (!(tool in permission) && (action === 'allow' || permission['*'] !== 'deny')) permission[tool] = action;
      }
      config.permission = permission;
    },
    'chat.message': async ({ sessionID }, { parts }) => {
      if (!isMain(sessionID)) return;
      turn ??= { id: randomUUID() };
      const prompt = parts.filter((part) => part.type === 'text' && !part.synthetic).map((part) => part.text).join('\\n');
      const output = report('UserPromptSubmit', sessionID, { prompt, prompt_id: turn.id }, options.newsCommand);
      if (output) news = JSON.parse(output).hookSpecificOutput.additionalContext;
    },
    'experimental.chat.system.transform': async (_, { system }) => {
      if (news) system.push(news);
    },
    'tool.execute.before': async ({ tool }, { args }) => {
      report('PreToolUse', undefined, { tool_name: tool, tool_input: args });
    },
    'tool.execute.after': async ({ sessionID }, result) => {
      if (!isMain(sessionID) || typeof result?.output !== 'string') return;
      const handedOver = report('PostToolUse', sessionID, {}, options.handoverCommand);
      if (handedOver) result.output += '\\n\\n' + JSON.parse(handedOver).hookSpecificOutput.additionalContext;
    },
    'experimental.text.complete': async ({ sessionID }, { text }) => {
      if (turn && isMain(sessionID)) turn.text = text;
    },
    event: async ({ event: { type, properties } }) => {
      if (type === 'session.created' && properties.info.parentID) subagents.add(properties.info.id);
      if (type === 'message.part.updated' && properties.part.type === 'step-finish')
        appendFileSync(options.usageFile, JSON.stringify({ id: properties.part.id, at: Date.now(), tokens: properties.part.tokens }) + '\\n');
      if (type === 'permission.asked') report('PermissionRequest', undefined, { tool_name: properties.permission, tool_input: properties.metadata });
      if (!turn || !isMain(properties?.sessionID)) return;
      if (type === 'session.error') turn.error = properties.error?.data?.message ?? 'The turn failed.';
      if (type !== 'session.idle') return;
      const { text, error = text === undefined ? 'The turn ended with no response.' : undefined } = turn;
      turn = undefined;
      report(error ? 'StopFailure' : 'Stop', properties.sessionID, { last_assistant_message: error ?? text });
    },
  };
};
`;
