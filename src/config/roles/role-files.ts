import { readdirSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import type { FileProblem } from '../../protocol/model';
import { YamlFile } from '../yaml-file';

// They are passed as one argument, beside our own instructions.
const MAX_INSTRUCTION_BYTES = 32_000;

export interface Role {
  name: string;
  /** What else its file calls it. */
  aliases: string[];
  description: string;
  backend?: string;
  instructions: string;
  file?: string;
}

/** A file with a mistake gives no role, and leaves the others working. */
export function readRoles(folder: string): { roles: Role[]; problems: FileProblem[] } {
  const read = namesIn(folder).map((name) => readRole(path.join(folder, name)));
  return { roles: read.flatMap(({ role }) => role ?? []), problems: read.flatMap(({ faults }) => faults) };
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => /^(?!\.|readme\.).*\.md$/i.test(name))
      .sort();
  } catch {
    return [];
  }
}

function readRole(file: string): { role?: Role; faults: FileProblem[] } {
  let instructions = '';
  const yaml = new YamlFile(file, (text) => {
    const head = /^\s*---[ \t]*\n(?:[^]*?\n)??(?=(?:---|\.\.\.)[ \t]*(?:\n|$))/.exec(text)?.[0];
    if (head === undefined && /^\s*---[ \t]*\n/.test(text))
      throw new Error('the front matter has no closing "---" line');
    instructions = (head === undefined ? text : text.slice(head.length + 3)).trim();
    return head?.replace('---', '   ') ?? '';
  });
  // Other tools keep keys of their own here, so only ours are checked.
  yaml.keys([]);
  const [name, kind, description = '', backend] = ['name', 'role', 'description', 'backend'].map((key) =>
    yaml.read([key], z.string().trim()),
  );
  if (instructions === '') yaml.report([], 'the role has no instructions: write them below its front matter');
  if (instructions.includes('\0')) yaml.report([], 'the instructions hold a NUL character');
  if (Buffer.byteLength(instructions) > MAX_INSTRUCTION_BYTES)
    yaml.report([], `the instructions are over the limit of ${MAX_INSTRUCTION_BYTES} bytes`);
  if (yaml.faults.length > 0) return yaml;
  const aliases = [name, kind].flatMap((alias) => alias || []);
  const role = {
    name: path.basename(file).slice(0, -3),
    aliases,
    description,
    backend: backend || undefined,
    instructions,
    file,
  };
  return { role, faults: [] };
}
