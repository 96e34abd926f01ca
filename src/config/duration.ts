import * as z from 'zod';
import { parseDuration } from '../common/durations';

const ADVICE = 'expected seconds, or a time such as 90s, 30m or 2h, of up to 7d';

/** Read as seconds. */
export const duration = z
  .union([z.number(), z.string()], ADVICE)
  .transform((written) => parseDuration(String(written)) ?? NaN)
  .pipe(z.number(ADVICE));
