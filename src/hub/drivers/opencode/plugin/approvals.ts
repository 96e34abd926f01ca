// We add no rule that allows anything, since OpenCode's patterns cannot tell `rz id` from `{ rz id; } > file`.
// We only answer the dialogs that the person's rules lead to, so what they deny stays denied.
import path from 'node:path';
import type { Approvals, Config, PermissionRequest, Rules } from './types';

const VARIABLE = String.raw`\$[A-Za-z_]\w*(?![\w[:])`;
const WORD = String.raw`(?:[\w@%+=:,./-]|'[^']*(?<!\\)'|"(?:[^"\\$\x60]|\\.|${VARIABLE})*"|${VARIABLE})+`;
const ARGUMENTS = String.raw`(?: +${WORD})*(?: +2>&1)?`;
const QUOTED_INPUT = /^([^\n]*?) *<< *'(\w+)'\n(.*)\n\2$/s;

/** Whether all that it does is run some of these commands, with arguments that start nothing and open no file. */
export function runsOnly(commands: string[], line: string): boolean {
  const [, start = line.trim(), end = '', input] = QUOTED_INPUT.exec(line.trim()) ?? [];
  if (input?.split('\n').includes(end)) return false;
  const command = `(?:${commands.join('|')})${ARGUMENTS}`;
  return new RegExp(`^${command}(?: *(?:&&|;) *${command})*$`, 's').test(start);
}

export function isPreApproved(request: PermissionRequest, approvals: Approvals, config: Config): boolean {
  const { permission, patterns, metadata } = request;
  const named = allRules(config).filter((rule) => rule.action === 'ask');
  const isNamed = (subject: string) =>
    named.some((rule) => rule.permission === permission && /[^*]/.test(rule.pattern) && matches(rule.pattern, subject));
  if (patterns.some(isNamed)) return false;

  if (permission === 'bash')
    return typeof metadata.command === 'string' && runsOnly(approvals.commands, metadata.command);
  if (permission === 'external_directory') {
    const isOurs = (pattern: string) =>
      approvals.folders.some((folder) => path.normalize(pattern).startsWith(folder + path.sep));
    return patterns.length > 0 && patterns.every(isOurs);
  }
  // A tool is named SERVER_TOOL, so a server named `rz_send` could have one with the name of ours.
  const servers = Object.keys(config.mcp ?? {}).filter((server) => permission.startsWith(`${server}_`));
  const isToolNamed = named.some((rule) => rule.permission !== '*' && matches(rule.permission, permission));
  return approvals.tools.includes(permission) && servers.length === 1 && !isToolNamed;
}

/** OpenCode runs any MCP tool unasked, so those that start a program get a rule, unless the person has one. */
export function guardTools(config: Config, tools: string[]): void {
  const own = rulesIn(config.permission);
  const unruled = tools.filter((tool) => {
    const rule = own.findLast(({ permission }) => matches(permission, tool));
    return rule === undefined || (rule.permission === '*' && rule.action === 'allow');
  });
  const all = (action: string) => Object.fromEntries(unruled.map((tool) => [tool, action]));
  config.permission = { ...asObject(config.permission), ...all('ask') };
  // This built-in agent is denied all other tools, and a global rule would outrank that.
  const explore = config.agent?.explore;
  config.agent = {
    ...config.agent,
    explore: { ...explore, permission: { ...all('deny'), ...asObject(explore?.permission) } },
  };
}

const asObject = (rules: Rules | undefined) => (typeof rules === 'string' ? { '*': rules } : { ...rules });

const rulesIn = (rules: Rules | undefined) =>
  Object.entries(asObject(rules)).flatMap(([permission, actions]) =>
    Object.entries(typeof actions === 'string' ? { '*': actions } : actions).map(([pattern, action]) => ({
      permission,
      pattern,
      action,
    })),
  );

const allRules = (config: Config) =>
  [config, ...Object.values(config.agent ?? {})].flatMap((holder) => rulesIn(holder?.permission));

/** As in OpenCode, a pattern that ends in " *" also matches the command alone. */
function matches(pattern: string, subject: string): boolean {
  const source = pattern
    .replace(/[.+^${}()|[\]\\]/g, '\\$&')
    .replaceAll('?', '.')
    .replaceAll('*', '.*');
  return new RegExp(`^${source}$`, 's').test(pattern.endsWith(' *') ? `${subject} ` : subject);
}
