import { expect, test } from 'vitest'
import { compileJavaPattern, compileStrftime, parseMoment } from '../../src/fake/date-formats.js'
import { NOW } from './harness.js'

test.each([
  ['%Y %y %C %m %b %h %B %d|%e', '2001 01 20 09 Sep Sep September 09| 9'],
  ['%a %A %w %u %j %U %W %G %g %V', 'Sun Sunday 0 7 252 36 36 2001 01 36'],
  ['%H|%k|%I|%l|%p %P %M %S %s', '01| 1|01| 1|AM am 46 40 1000000000'],
  ['%f %.3f %.6f %.9f %3f %6f %9f|%.f|', '000000000 .000 .000000 .000000000 000 000000 000000000||'],
  ['%z %:z %Z %%%n%t', '+0000 +00:00 UTC %\n\t'],
  ['%F %T %X %R %D %x', '2001-09-09 01:46:40 01:46:40 01:46 09/09/01 09/09/01'],
  ['%r|%v|%c|%+', '01:46:40 AM| 9-Sep-2001|Sun Sep  9 01:46:40 2001|2001-09-09T01:46:40+00:00'],
  ['%-d|%_m|%0e|%-j', '9| 9|09|252'],
])('strftime %j', (format, expected) => {
  expect(compileStrftime(format)(NOW)).toBe(expected)
})

test('weeks and hours at their edges', () => {
  const print = compileStrftime('%G-%V %U %W %j %I%P%.f')
  expect(print(Date.UTC(2021, 0, 3, 0, 0, 0, 50))).toBe('2020-53 01 00 003 12am.050')
  expect(print(Date.UTC(2024, 11, 30, 12))).toBe('2025-01 52 53 365 12pm')
})

test.each(['%Q', '%', '%-B', '%4f'])('%j is an unknown code', (format) => {
  expect(() => compileStrftime(format)).toThrow('unknown code')
})

test('Java patterns', () => {
  const print = compileJavaPattern("EEEE E d dd M MM MMM MMMM yy yyyy 'o''clock 5% d' HH:mm:ss")
  expect(print(Date.UTC(2031, 2, 9))).toBe("Sunday Sun 9 09 3 03 Mar March 31 2031 o'clock 5% d 00:00:00")
  expect(() => compileJavaPattern('YYYY')).toThrow('"YYYY"')
})

test('a moment without an offset is in UTC, and a day that does not exist is none', () => {
  const written = ['2001-09-09 01:46:40', '2001-09-09T01:46:40', '2001-09-09T03:46:40.000+02:00']
  expect(written.map(parseMoment)).toEqual([NOW, NOW, NOW])
  expect(['2031-02-30', '2031-13-01', 'soon'].map(parseMoment)).toEqual([undefined, undefined, undefined])
})
