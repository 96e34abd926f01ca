import { oneLine } from '../../common/text';

export const STATUS_LINE_LENGTH = 200;

export interface Pulse {
  status_line?: string;
  summary?: string;
}

/** The last `||PULSE:STATUS text||` and `||PULSE:SUMMARY text||` in an agent's output, which may have been wrapped. */
export function readPulse(output: string): Pulse {
  const pulse: Pulse = {};
  for (const [, kind, text = ''] of output.matchAll(/\|\|PULSE:(STATUS|SUMMARY)\s((?:[^|]|\|(?!\|)){1,1000})\|\|/g)) {
    pulse[kind === 'STATUS' ? 'status_line' : 'summary'] = oneLine(text, STATUS_LINE_LENGTH);
  }
  return pulse;
}
