import { expect } from 'vitest';

/** Matches the result of a command that failed for this reason. */
export const refusal = (pattern, exitCode = 1) => ({ exitCode, stderr: expect.stringMatching(pattern) });

export function expectOneSentence(result, exitCode, pattern) {
  expect(result.stderr).toMatch(pattern);
  expect(result.stderr).toMatch(/^rz: [^\n]+\.$/);
  expect(result).toMatchObject({ exitCode, stdout: '' });
}
