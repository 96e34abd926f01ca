import type { Outcome, Problem } from '../../base/store/agent-state';

const LOGIN =
  /\b40[13]\b|unauthori[sz]ed|unauthenticated|authentication|(?:invalid|incorrect|missing) (?:x-)?api.key|api.key (?:is )?(?:not valid|invalid|expired)|\/login\b/i;
const LIMIT = /\b(?:402|429)\b|(?:usage|rate|spend).limit|quota|credit balance|billing|resource.exhausted/i;

/** A failed turn. Where the CLI does not say what kind of failure it is, its words do. */
export function failure(error: string, kind: Problem['kind'] | undefined = kindOf(error), until?: number): Outcome {
  return { kind: 'failed', error, problem: kind && { kind, until } };
}

function kindOf(error: string): Problem['kind'] | undefined {
  if (LIMIT.test(error)) return 'limit';
  return LOGIN.test(error) ? 'login' : undefined;
}
