import { pathFrom } from '../../common/paths';
import { codeBlock } from '../../common/text';

/** Something from the editor, as it reads for an agent that works in `cwd`. */
export type Attachment = (cwd: string | null) => string;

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
  /** Counted from 1, in a notebook. */
  cell?: number;
  /** Why the file on disk may not hold this text. */
  remark?: string;
}

export const composeMessage = (instruction: string, attachments: Attachment[], cwd: string | null): string =>
  [instruction.trim(), ...attachments.map((attachment) => attachment(cwd))].filter(Boolean).join('\n\n');

export const describeLines = ({ firstLine, lastLine }: Excerpt): string =>
  firstLine === lastLine ? `line ${firstLine}` : `lines ${firstLine}-${lastLine}`;

export const excerptFrom =
  ({ file, language, cell, remark }: Source, excerpt: Excerpt): Attachment =>
  (cwd) => {
    const place = [pathFrom(cwd, file), ...(cell === undefined ? [] : [`cell ${cell}`]), describeLines(excerpt)];
    return `From ${place.join(', ')}${remark ? ` (${remark})` : ''}:\n${codeBlock(excerpt.text, language)}`;
  };
