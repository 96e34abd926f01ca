import { oneLine } from '../../common/text';
import type { Problem } from '../base/store/agent-state';

export function describeProblem({ kind, text, until }: Problem): string {
  const cause = kind === 'login' ? 'Its login or key was refused' : 'It has reached a limit';
  const reset =
    until === undefined ? '' : `, until ${new Date(until).toLocaleString(undefined, { timeZoneName: 'short' })}`;
  return `${cause}${reset}: ${oneLine(text, 300).replace(/\.?$/, '.')}`;
}
