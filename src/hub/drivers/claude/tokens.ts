import path from 'node:path';
import * as z from 'zod';
import { isoTime, optionalCount, tokenCount, type TranscriptFormat } from '../shared/token-use';

export const usage = z
  .object({
    input_tokens: tokenCount,
    output_tokens: tokenCount,
    cache_creation_input_tokens: optionalCount,
    cache_read_input_tokens: optionalCount,
  })
  .transform((counts) => ({
    input: counts.input_tokens + counts.cache_creation_input_tokens + counts.cache_read_input_tokens,
    cached: counts.cache_read_input_tokens,
    output: counts.output_tokens,
  }));

export const tokenFormat: TranscriptFormat = {
  hint: '"usage"',
  subagentsOf: (file) => path.join(file.replace(/\.jsonl$/, ''), 'subagents'),
  record: z
    .object({ type: z.literal('assistant'), timestamp: isoTime, message: z.object({ id: z.string(), usage }) })
    .transform(({ timestamp, message }) => ({ key: message.id, at: timestamp, ...message.usage })),
};
