import { limits } from '../protocol/limits';

const UNITS = { d: 86_400, h: 3600, m: 60, s: 1 };

export const DAY_MS = UNITS.d * 1000;

/** The seconds in "90", "30m" or "1h30m". Undefined for anything else, for none, and for over seven days. */
export function parseDuration(text: string): number | undefined {
  const parts = /^(?:([\d.]+)d)? ?(?:([\d.]+)h)? ?(?:([\d.]+)m)? ?(?:([\d.]+)s?)?$/.exec(text.trim());
  const seconds = Object.values(UNITS).reduce((sum, unit, index) => sum + unit * Number(parts?.[index + 1] ?? 0), 0);
  return seconds > 0 && seconds <= limits.waitSeconds ? seconds : undefined;
}

/** As `parseDuration` reads it. */
export function describeDuration(seconds: number): string {
  let left = Math.round(seconds);
  const parts = Object.entries(UNITS).flatMap(([letter, unit]) => {
    const amount = Math.floor(left / unit);
    left -= amount * unit;
    return amount > 0 ? [`${amount}${letter}`] : [];
  });
  return parts.join(' ') || '0s';
}
