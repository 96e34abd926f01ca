import { expect, test } from 'vitest';
import { parseMoment, timesAfter } from '../../../src/hub/features/jobs/cron';

const times = (cron, timezone, after, howMany = 3) =>
  timesAfter({ cron, timezone }, Date.parse(after), howMany).map((time) => new Date(time).toISOString().slice(5, 16));

test.each([
  [
    'a time that is jumped over',
    '30 2 * * *',
    'America/New_York',
    '2027-03-13T12:00Z',
    '03-14T07:30 03-15T06:30 03-16T06:30',
  ],
  [
    'the same, asked after the jump',
    '30 2 * * *',
    'America/New_York',
    '2027-03-14T07:10Z',
    '03-14T07:30 03-15T06:30 03-16T06:30',
  ],
  [
    'a time that is repeated',
    '30 1 * * *',
    'America/New_York',
    '2027-11-06T12:00Z',
    '11-07T05:30 11-08T06:30 11-09T06:30',
  ],
  [
    'the same, asked in between',
    '30 1 * * *',
    'America/New_York',
    '2027-11-07T06:10Z',
    '11-08T06:30 11-09T06:30 11-10T06:30',
  ],
  [
    'every hour, as the clocks go back',
    '0 * * * *',
    'Europe/Berlin',
    '2027-10-30T23:30Z',
    '10-31T00:00 10-31T01:00 10-31T02:00',
  ],
  [
    'every hour, as they go forward',
    '*/30 * * * *',
    'Europe/Berlin',
    '2027-03-28T00:10Z',
    '03-28T00:30 03-28T01:00 03-28T01:30',
  ],
  [
    'a midnight that is jumped over',
    '0 0 * * *',
    'America/Santiago',
    '2027-09-03T12:00Z',
    '09-04T04:00 09-05T04:00 09-06T03:00',
  ],
  [
    'a jump of half an hour',
    '15 2 * * *',
    'Australia/Lord_Howe',
    '2027-10-01T00:00Z',
    '10-01T15:45 10-02T15:45 10-03T15:15',
  ],
  ['a day or a weekday', '0 0 13 * FRI', 'UTC', '2027-01-07T00:00Z', '01-08T00:00 01-13T00:00 01-15T00:00'],
  [
    'not the time that is asked from',
    ' 0  0 * * 7 ',
    'Asia/Kolkata',
    '2027-01-02T18:30Z',
    '01-09T18:30 01-16T18:30 01-23T18:30',
  ],
])('%s', (_, cron, timezone, after, expected) => {
  expect(times(cron, timezone, after).join(' ')).toBe(expected);
});

test.each(['Europe/London', 'America/Havana', 'Australia/Lord_Howe'])(
  'a daily job in %s runs once on each day of a year',
  (timezone) => {
    const dayOf = new Intl.DateTimeFormat('en-CA', { timeZone: timezone }).format;
    for (const cron of ['0 0 * * *', '45 1 * * *', '15 2 * * *']) {
      const days = [];
      for (let at = parseMoment('2026-12-31T12:00', timezone); days.length < 365; days.push(dayOf(at)))
        [at] = timesAfter({ cron, timezone }, at, 1);
      expect([new Set(days).size, days.at(-1)]).toEqual([365, '2027-12-31']);
    }
  },
);

test.each([
  '',
  '* * * *',
  '* * * * * *',
  '@daily',
  '60 * * * *',
  '0 0 30 2 *',
  '*/0 * * * *',
  'a b c d e',
  '2027-01-01T00:00:00',
])('"%s" is no schedule', (cron) => expect(() => times(cron, 'UTC', '2027-01-01')).toThrow(/is no schedule/));

test('a time with no offset is meant in the zone, and a day that does not exist is refused', () => {
  expect(parseMoment('2027-07-01 09:00', 'Europe/Berlin')).toBe(Date.parse('2027-07-01T07:00Z'));
  expect(parseMoment('2027-07-01T09:00:00-04:00', 'Europe/Berlin')).toBe(Date.parse('2027-07-01T13:00Z'));
  for (const text of ['2027-02-30', '2027-13-01', 'tomorrow'])
    expect(() => parseMoment(text, 'UTC')).toThrow(/is no time/);
});
