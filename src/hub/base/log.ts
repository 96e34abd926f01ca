import { appendFileSync, renameSync, statSync } from 'node:fs';
import { traceOf } from '../../protocol/errors';

const ROTATE_AT_BYTES = 2 * 1024 * 1024;

export interface Log {
  info(text: string): void;
  error(attempt: string, error: unknown): void;
}

export function fileLog(file: string): Log {
  const write = (level: string, text: string) => {
    try {
      if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > ROTATE_AT_BYTES) renameSync(file, `${file}.1`);
      appendFileSync(file, `${new Date().toISOString()} [${level}] ${text}\n`, { mode: 0o600 });
    } catch {
      // A full disk must not stop the hub, and there is nowhere else to say it.
    }
  };
  return {
    info: (text) => write('info', text),
    error: (attempt, error) => write('error', `Could not ${attempt}: ${traceOf(error)}`),
  };
}
