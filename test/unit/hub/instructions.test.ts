import { Tiktoken } from 'js-tiktoken/lite';
import ranks from 'js-tiktoken/ranks/o200k_base';
import { expect, test } from 'vitest';
import { instructionsFor } from '../../../src/hub/agents/instructions';
import { workspaceFolderFor } from '../../../src/hub/base/workspace-folder';

const tokenizer = new Tiktoken(ranks);

test.each(['command', 'tools'])('the instructions for using the %s stay under 700 tokens in a large team', (via) => {
  const name = (number) => `feature-${number}-a1b2c3-reviewer-`.repeat(3).slice(0, 64);
  const session = 'a-long-session-name-2026-12-21';
  const peers = Array.from({ length: 99 }, (_, number) => name(number));
  const text = instructionsFor({ name: name(100), session, peers, workspace: workspaceFolderFor(session), via });
  expect(tokenizer.encode(text).length).toBeLessThan(700);
  expect(text).toMatch(/Your peers: feature-0-.* and 9\d more\./);
  expect(text).toContain(`/tmp/rz-${session}`);
});
