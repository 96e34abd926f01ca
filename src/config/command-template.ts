import * as z from 'zod';

const variables = ['prompt', 'title', 'cwd', 'folder_path', 'backend_id', 'resume_token', 'session_id'] as const;
const placeholder = /\{\{\s*(.*?)\s*\}\}/g;

export type TemplateValues = Record<(typeof variables)[number], string | undefined>;

const isVariable = (name: string): name is keyof TemplateValues => variables.some((variable) => variable === name);

const template = z.string().superRefine((text, context) => {
  const unknown = [...text.matchAll(placeholder)].map(([, name = '']) => name).find((name) => !isVariable(name));
  if (unknown !== undefined) context.addIssue(`{{${unknown}}} is not one of ${variables.join(', ')}`);
  else if (text.replace(placeholder, '').includes('{{')) context.addIssue('"{{" is not closed');
});

export const commandTemplate = z.object({
  cmd: z.array(template).min(1),
  env: z.record(z.string().regex(/^[A-Za-z_]\w*$/, 'is not the name of a variable'), template).default({}),
});

export type CommandTemplate = z.output<typeof commandTemplate>;

export const mentions = ({ cmd }: CommandTemplate, ...names: (keyof TemplateValues)[]): boolean =>
  cmd.some((word) => [...word.matchAll(placeholder)].some(([, used]) => names.some((name) => name === used)));

/** An argument that is only a placeholder with no value is dropped, together with the flag before it. */
export function fillCommand(
  { cmd, env }: CommandTemplate,
  values: TemplateValues,
): { argv: string[]; env: Record<string, string> } {
  const valueOf = (name: string) => (isVariable(name) ? values[name] : undefined);
  const fill = (text: string) => text.replace(placeholder, (_, name: string) => valueOf(name) ?? '');
  const argv: string[] = [];
  cmd.forEach((word, index) => {
    const alone = /^\{\{\s*(\w+)\s*\}\}$/.exec(word)?.[1];
    if (alone === undefined || valueOf(alone) !== undefined) argv.push(fill(word));
    else if (/^-(?!-?$)/.test(cmd[index - 1] ?? '')) argv.pop();
  });
  return { argv, env: Object.fromEntries(Object.entries(env).map(([name, value]) => [name, fill(value)])) };
}
