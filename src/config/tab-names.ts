import { Template } from '@huggingface/jinja';
import * as z from 'zod';
import { messageOf } from '../protocol/errors';
import { oneLine } from '../common/text';
import type { YamlFile } from './yaml-file';

const NAME_LENGTH = 80;

const DEFAULT_FORMAT =
  '{{ agent or short_git_root or short_dir }}{% if agents > 1 %} +{{ agents - 1 }}{% endif %} {{ attention }}';

const substitutions = z.record(z.string(), z.string());

export const tabNamesConfig = z
  .strictObject({
    tabs: z.enum(['ours', 'all', 'none']).describe('Which tabs are named'),
    format: z.string().max(2000).describe('A Jinja template'),
    program: substitutions.describe('What to show in the place of a program'),
    status: substitutions.describe('What to show in the place of a status'),
    skip_programs: z.array(z.string()).describe('Wrappers to look past, as sudo is'),
  })
  .partial();

export interface TabNaming extends Required<Omit<z.output<typeof tabNamesConfig>, 'format'>> {
  template: Template;
}

/** A pane as a template sees it, before the substitutions. */
export type PaneFacts = Record<
  'cwd' | 'short_dir' | 'git_root' | 'short_git_root' | 'program' | 'agent' | 'branch',
  string | null
> & { status: string };

const defaultTemplate = new Template(DEFAULT_FORMAT);

export const defaultTabNaming: TabNaming = {
  tabs: 'ours',
  template: defaultTemplate,
  program: {},
  status: { idle: '', running: '●', pending: '▲', done: '✓', error: '✗' },
  skip_programs: [],
};

const URGENCY = ['pending', 'error', 'done', 'running'];

/** `shown` is in the order of the screen. `hidden` is the rest of a stack. Throws if the template fails. */
export function tabName(naming: TabNaming, shown: PaneFacts[], hidden: PaneFacts[] = []): string {
  const swap = (table: Record<string, string>, word: string | null) =>
    word !== null && Object.hasOwn(table, word) ? table[word] : word;
  const pane = shown.map((facts) => ({
    ...facts,
    program: swap(naming.program, facts.program),
    status: swap(naming.status, facts.status),
  }));
  const all = [...shown, ...hidden];
  const statuses = all.map(({ status }) => status);
  const urgent = URGENCY.find((status) => statuses.includes(status)) ?? statuses.find((status) => status !== 'idle');
  const agents = all.filter(({ agent }) => agent !== null);
  // The agent that the mark is about.
  const agent = (agents.find(({ status }) => status === urgent && urgent !== 'running') ?? agents[0])?.agent ?? null;
  const attention = swap(naming.status, urgent ?? 'idle');
  return oneLine(naming.template.render({ ...pane[0], pane, agent, agents: agents.length, attention }), NAME_LENGTH);
}

const example: PaneFacts = {
  cwd: '/a/b',
  short_dir: 'b',
  git_root: '/a',
  short_git_root: 'a',
  program: 'c',
  agent: 'd',
  branch: 'e',
  status: 'running',
};

/** Lays a file's `tab_names` over earlier ones. A broken format is reported, and the default is used. */
export function readTabNaming(file: YamlFile, earlier: TabNaming): TabNaming {
  const { format, program, status, ...rest } = file.read(['tab_names'], tabNamesConfig) ?? {};
  const naming = {
    ...earlier,
    ...rest,
    program: { ...earlier.program, ...program },
    status: { ...earlier.status, ...status },
  };
  if (format === undefined) return naming;
  try {
    const formatted = { ...naming, template: new Template(format) };
    tabName(formatted, [example, example]);
    return formatted;
  } catch (error) {
    // The engine trips over the end of the text, where it expects the end of a block.
    const cause = error instanceof TypeError ? 'a block is not closed' : messageOf(error);
    file.report(['tab_names', 'format'], `this template is broken, so the default is used: ${cause}`);
    return { ...naming, template: defaultTemplate };
  }
}
