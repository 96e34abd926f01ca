import { oneLine } from '../../../common/text';

type ToolInput = Record<string, unknown>;

const SUBJECTS = ['command', 'cmd', 'file_path', 'filePath', 'pattern', 'path', 'url', 'query', 'description'];

const subjectKeyOf = (input: ToolInput) => SUBJECTS.find((key) => typeof input[key] === 'string');

/** One short line, for a row. */
export function describeTool(name = 'Tool', input: ToolInput = {}): string {
  const key = subjectKeyOf(input);
  return oneLine(key === undefined ? name : `${name}: ${String(input[key])}`, 120);
}

/** All of a call, for the person who is to allow it. */
export function spellOutTool(name = 'Tool', input: ToolInput = {}): string {
  const subject = subjectKeyOf(input);
  const rest = Object.entries(input).flatMap(([key, value]) => {
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    return key === subject || value === undefined ? [] : `${key}:${text.includes('\n') ? '\n' : ' '}${text}`;
  });
  return [name, subject && String(input[subject]), rest.join('\n')].filter(Boolean).join('\n\n');
}
