import type { Stretch, Tokens } from '../../../protocol/activity';
import { agentStatus } from '../../../protocol/model';
import type { Moment, TokenUse } from '../../base/store/history';

const addTokens = (sum: Tokens | null, { input, cached, output }: Tokens): Tokens => ({
  input: input + (sum?.input ?? 0),
  cached: cached + (sum?.cached ?? 0),
  output: output + (sum?.output ?? 0),
});

/** Both lists are oldest first. Tokens go to the work that was last begun, since a CLI may note them just after it. */
export function stretchesOf(changes: Moment[], uses: TokenUse[]): Stretch[] {
  const stretches = changes.map(({ at, text }, index): Stretch => {
    const status = agentStatus.safeParse(text).data ?? 'unknown';
    return { status, from: at, to: changes[index + 1]?.at ?? null, tokens: null };
  });
  for (const use of uses) {
    const work = stretches.findLast(({ status, from }) => status === 'working' && from <= use.at);
    if (work) work.tokens = addTokens(work.tokens, use);
  }
  return stretches;
}
