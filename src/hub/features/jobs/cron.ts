// Croner says which wall-clock times match. Which moments those are, around a change of the clocks, is decided here.
import { Cron } from 'croner';
import { DAY_MS } from '../../../common/durations';
import { messageOf, RzError } from '../../../protocol/errors';
import { oneLine } from '../../../common/text';

export interface Schedule {
  cron: string;
  timezone: string;
}

export const machineZone = (): string => Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC';

/**
 * A time that the clocks jump over runs that much later. One that they repeat runs the first time,
 * unless the job runs every hour, and so must keep its pace.
 */
export function timesAfter({ cron, timezone }: Schedule, after: number, howMany: number): number[] {
  const [offsetAt, wallTimeAfter] = [offsetsOf(timezone), matcherOf(cron)];
  const isHourly = /^(?:\*|0-23)(?:\/1)?$/.test(fieldsOf(cron)[1] ?? '');
  const around = (time: number) => [offsetAt(time - DAY_MS), offsetAt(time + DAY_MS)];
  const found = new Set<number>();
  const soonest = () => [...found].sort((a, b) => a - b).slice(0, howMany);
  for (let wall = wallTimeAfter(after + Math.min(...around(after))); wall !== undefined; wall = wallTimeAfter(wall)) {
    if (wall - Math.max(...around(wall)) > (soonest()[howMany - 1] ?? Infinity)) break;
    const moments = momentsOf(wall, offsetAt);
    for (const moment of isHourly ? moments : moments.slice(0, 1)) if (moment > after) found.add(moment);
  }
  if (found.size === 0) throw badCron(cron, 'no such day ever comes');
  return soonest();
}

/** Reads a date, or a date and time. With no offset, it is meant in the zone. */
export function parseMoment(text: string, timezone: string): number {
  const pattern = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i;
  const [, day = '', time = '00:00', offset] = pattern.exec(text.trim()) ?? [];
  const wall = Date.parse(`${day}T${time}Z`);
  const moment = offset === undefined ? wall : Date.parse(`${day}T${time}${offset.toUpperCase()}`);
  if (Number.isNaN(moment) || new Date(`${day}T00:00Z`).toISOString().slice(0, 10) !== day)
    throw new RzError(
      'usage',
      `"${oneLine(text, 80)}" is no time: write it as 2027-03-28T09:30, with or without an offset.`,
    );
  return offset === undefined ? (momentsOf(wall, offsetsOf(timezone))[0] ?? wall) : moment;
}

/** Earliest first. For a time that was jumped over, the moment that it would have been without the jump. */
function momentsOf(wall: number, offsetAt: (moment: number) => number): number[] {
  const [before, after] = [offsetAt(wall - DAY_MS), offsetAt(wall + DAY_MS)];
  const real = [...new Set([before, after])].filter((offset) => offsetAt(wall - offset) === offset);
  return (real.length > 0 ? real : [before]).map((offset) => wall - offset);
}

const fieldsOf = (cron: string) => cron.trim().split(/\s+/);

const badCron = (cron: string, why: string) =>
  new RzError('usage', `"${oneLine(cron, 100)}" is no schedule: ${why}. "0 9 * * 1-5" is 9:00 on weekdays.`);

function matcherOf(cron: string): (wall: number) => number | undefined {
  if (fieldsOf(cron).length !== 5 || cron.includes(':'))
    throw badCron(cron, 'it needs five fields, for minute, hour, day, month and weekday');
  try {
    const pattern = new Cron(fieldsOf(cron).join(' '), { utcOffset: 0, mode: '5-part' });
    return (wall) => pattern.nextRun(new Date(wall))?.getTime();
  } catch (error) {
    throw badCron(cron, messageOf(error).replace(/^CronPattern: |\.$/g, ''));
  }
}

function offsetsOf(timeZone: string): (moment: number) => number {
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
    return (moment) => {
      const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(format.format(moment)) ?? [];
      return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
    };
  } catch {
    throw new RzError(
      'usage',
      `There is no time zone "${oneLine(timeZone, 80)}": give an IANA name, such as Europe/Berlin.`,
    );
  }
}
