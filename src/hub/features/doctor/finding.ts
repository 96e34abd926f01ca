import type { Finding } from '../../../protocol/operations/hub';

/** Whatever is not in order comes with its fix. */
export const findingsOf = (check: string) => ({
  ok: (text: string): Finding => ({ check, level: 'ok', text, fix: null }),
  note: (text: string, fix: string): Finding => ({ check, level: 'note', text, fix }),
  warning: (text: string, fix: string): Finding => ({ check, level: 'warning', text, fix }),
  error: (text: string, fix: string): Finding => ({ check, level: 'error', text, fix }),
});
