import * as z from 'zod';
import type { TokenUse } from '../../base/store/history';

/** For a transcript with a JSON record on each line. */
export interface TranscriptFormat {
  /** Is in every line that counts, which spares parsing the others. */
  hint: string;
  record: z.ZodType<TokenUse>;
  /** Else a key is the same request in any file, as in a conversation that was forked. */
  keysArePerFile?: true;
  /** The folder that holds the transcripts of its subagents. */
  subagentsOf?: (transcript: string) => string;
}

export const tokenCount = z.number().int().nonnegative();
export const optionalCount = tokenCount.nullish().transform((amount) => amount ?? 0);
export const isoTime = z.string().transform(Date.parse).pipe(z.number());
