import path from 'node:path';

export interface Excerpt {
  text: string;
  /** Counted from 1. */
  firstLine: number;
  lastLine: number;
}

export interface Source {
  /** Absolute, or just a name for a document that is no file. */
  file: string;
  language: string;
  unsaved: boolean;
}

export const describeLines = ({ firstLine, lastLine }: Excerpt): string =>
  firstLine === lastLine ? `line ${firstLine}` : `lines ${firstLine}-${lastLine}`;

/** The message for an agent that works in `cwd`. */
export function selectionMessage(instruction: string, source: Source, excerpts: Excerpt[], cwd: string | null): string {
  const place = pathFrom(cwd, source.file);
  const blocks = excerpts.map((excerpt) => {
    const fence = fenceFor(excerpt.text);
    const heading = `From ${place}, ${describeLines(excerpt)}${source.unsaved ? ' (with unsaved changes)' : ''}:`;
    return [heading, fence + source.language, excerpt.text, fence].join('\n');
  });
  return [instruction.trim(), ...blocks].filter(Boolean).join('\n\n');
}

function pathFrom(cwd: string | null, file: string): string {
  if (cwd === null || !path.isAbsolute(file)) return file;
  const relative = path.relative(cwd, file);
  return relative.startsWith(`..${path.sep}`) ? file : relative;
}

// Longer than any run of backticks inside, so that the code cannot end its own block.
function fenceFor(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  return '`'.repeat(longest + 1);
}
