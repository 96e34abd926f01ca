import * as z from 'zod';

/** The original rz rejects kinds that it does not know, so this list never grows. */
const envelopeKind = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('chat'), body: z.object({ text: z.string() }) }),
  z.object({ kind: z.literal('hello'), body: z.object({ name: z.string(), pane_id: z.string() }) }),
  z.object({ kind: z.literal('ping') }),
  z.object({ kind: z.literal('pong') }),
  z.object({ kind: z.literal('error'), body: z.object({ message: z.string() }) }),
  z.object({ kind: z.literal('timer'), body: z.object({ label: z.string() }) }),
]);

export const envelope = z.object({
  id: z.string().min(1),
  from: z.string().min(1),
  ref: z
    .string()
    .nullish()
    .transform((ref) => ref ?? undefined)
    .optional(),
  kind: envelopeKind,
  ts: z.number().nonnegative().max(8.64e15),
});

export type EnvelopeKind = z.infer<typeof envelopeKind>;
export type Envelope = z.infer<typeof envelope>;

type Parsed<T> = { envelope: T; problem?: undefined } | { envelope?: undefined; problem: string };

/** Reads the JSON that follows `@@RZ:`. */
export function parseEnvelope(json: string): Parsed<Envelope>;
export function parseEnvelope<T extends Envelope>(json: string, schema: z.ZodType<T>): Parsed<T>;
export function parseEnvelope(json: string, schema: z.ZodType<Envelope> = envelope): Parsed<Envelope> {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    return { problem: 'The text after @@RZ: is not valid JSON.' };
  }
  const parsed = schema.safeParse(value);
  if (parsed.success) return { envelope: parsed.data };
  return { problem: parsed.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; ') };
}
