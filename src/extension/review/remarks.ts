import { codeBlock, count } from '../../common/text';
import { pathFrom } from '../../common/paths';
import { describeLines, type Excerpt } from '../context/attachment';

/** A review comment that has not been sent. It keeps the code as the person saw it, since the agent may go on editing. */
export interface Remark {
  /** The worktree's id. */
  work: string;
  uri: string;
  /** Absolute. */
  file: string;
  /** On the left side of the diff. */
  isBase: boolean;
  language: string;
  code: Excerpt;
  text: string;
}

/** For an agent that works in `cwd`. */
export function reviewMessage(remarks: Remark[], cwd: string | null): string {
  const inOrder = remarks.toSorted((a, b) => a.file.localeCompare(b.file) || a.code.firstLine - b.code.firstLine);
  const parts = inOrder.map(({ file, isBase, language, code, text }, index) => {
    const place = `${pathFrom(cwd, file)}, ${describeLines(code)}${isBase ? ' (as it was before your changes)' : ''}`;
    return `${index + 1}. ${place}:\n${codeBlock(code.text, language)}\n${text}`;
  });
  return [`I have ${count(remarks.length, 'comment')} on your changes. Deal with each, and commit.`, ...parts].join(
    '\n\n',
  );
}
