import * as z from 'zod';

/** One kind of message from a webview to the editor. */
export const request = <T extends string, S extends z.ZodRawShape>(type: T, shape: S) =>
  z.object({ type: z.literal(type), ...shape });
