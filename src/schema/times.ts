import type { Shape } from './shape.js';

export const RELATIVE_TIME_HINT = 'It also takes "now", or a signed ISO duration such as "-P7D" or "+PT1H".';

/** An ISO 8601 duration with a sign, such as `-P7D` or `now+PT1H30M`. The lookaheads refuse an empty `P` or `T`. */
const SIGNED_DURATION =
  /^(?:now)?(?<sign>[+-])P(?!$)(?:(?<years>\d+)Y)?(?:(?<months>\d+)M)?(?:(?<weeks>\d+)W)?(?:(?<days>\d+)D)?(?:T(?!$)(?:(?<hours>\d+)H)?(?:(?<minutes>\d+)M)?(?:(?<seconds>\d+(?:\.\d+)?)S)?)?$/;

/** `full-date` in RFC 3339, section 5.6. */
const DATE = /^\d{4}-\d\d-\d\d$/;

/** `date-time` in RFC 3339, section 5.6. A space may replace the T, and the zone or its colon may be left out. */
const DATE_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)?$/i;

/** `time-offset` in RFC 3339, section 5.6. Without it, `Date.parse` would use the time zone of this machine. */
const ENDS_WITH_TIME_ZONE = /Z$|[+-]\d\d:\d\d$/;

/** The `.000` that `toISOString` writes. */
const FRACTION_OF_SECOND = /\.\d+/;

/** Stripe uses `unix-time`. */
const UNIX_TIME_FORMATS = new Set<string | undefined>([
  'unix-time',
  'unixtime',
  'unix-timestamp',
  'unixtimestamp',
  'timestamp',
  'epoch',
]);

/** A path that ends with the name of a time, such as `expires_at`, or with a range filter: Stripe's `created.gte`. */
const SNAKE_CASE_TIME_NAME =
  /(?:^|[._])(?:created|updated|since|until|date|time|timestamp|at)(?:\.(?:[gl]te?|from|to|start|end))?$/;

/** A path that ends with a name such as `createdAt` or `startTime`. */
const CAMEL_CASE_TIME_NAME = /[a-z](?:At|Date|Time|Timestamp)$/;

/** A path that ends with a name such as Microsoft Graph's `startDateTime`. */
const DATE_TIME_NAME = /date_?time$/i;

/** Stripe's descriptions say "seconds since the Unix epoch". */
const MENTIONS_UNIX_TIME = /\bunix\b|\bepoch\b/i;
const MENTIONS_MILLISECONDS = /millisecond/i;

/** GitHub's descriptions say "ISO 8601". */
const MENTIONS_TIME_STANDARD = /\bISO[ -]?8601\b|\bRFC ?3339\b/i;

/** ISO 8601 also defines durations and plain dates, so naming the standard does not always mean a date-time. */
const MENTIONS_DURATION_OR_PLAIN_DATE = /duration|YYYY-MM-DD(?!T)/i;

const DATE_CHARS = 'YYYY-MM-DD'.length;

/** RFC 3339 has four digits for the year. */
const MAX_YEAR = 9999;

/**
 * Writes a relative time ("now", "-P7D") in the form that the field takes, and a date as a number for a Unix time
 * field. Returns undefined if the text needs no conversion, or if the field does not hold a time.
 */
export function convertTime(text: string, shape: Shape, path: string, now: number): string | number | undefined {
  const relativeTime = parseRelativeTime(text, now);
  if (relativeTime) return formatTimeForField(relativeTime, shape, path);

  const absoluteTime = parseAbsoluteTime(text);
  if (!absoluteTime) return undefined;

  // A field that also takes strings may accept the date as it is written.
  const needsNumber = isUnixTimeField(shape, path) && !shape.types.includes('string');
  return needsNumber ? formatUnixTime(absoluteTime, shape) : undefined;
}

export function isDate(text: string): boolean {
  return DATE.test(text) && startsWithRealDay(text);
}

export function isDateTime(text: string): boolean {
  return DATE_TIME.test(text) && startsWithRealDay(text);
}

/** Many specs give a Unix time no format, so the name and the description of a number field count too. */
export function isUnixTimeField(shape: Shape, path: string): boolean {
  if (UNIX_TIME_FORMATS.has(shape.format)) return true;
  if (!shape.hasNumericType) return false;

  const hasTimeName = SNAKE_CASE_TIME_NAME.test(path) || CAMEL_CASE_TIME_NAME.test(path);
  return hasTimeName || MENTIONS_UNIX_TIME.test(shape.description);
}

/** Many specs give a date-time no format, so the name and the description of a string field count too. */
function isDateTimeField(shape: Shape, path: string): boolean {
  const { format, description } = shape;
  if (format !== undefined) return format === 'date-time' && !shape.types.includes('integer');
  if (!shape.hasOnlyType('string')) return false;
  if (DATE_TIME_NAME.test(path)) return true;
  return MENTIONS_TIME_STANDARD.test(description) && !MENTIONS_DURATION_OR_PLAIN_DATE.test(description);
}

function formatTimeForField(time: Date, shape: Shape, path: string): string | number | undefined {
  if (shape.format === 'date') return time.toISOString().slice(0, DATE_CHARS);
  if (isDateTimeField(shape, path)) return time.toISOString().replace(FRACTION_OF_SECOND, '');
  if (isUnixTimeField(shape, path)) return formatUnixTime(time, shape);
  return undefined;
}

function formatUnixTime(time: Date, shape: Shape): string | number {
  const milliseconds = time.getTime();
  const timestamp = MENTIONS_MILLISECONDS.test(shape.description) ? milliseconds : Math.floor(milliseconds / 1000);
  return shape.hasOnlyType('string') ? String(timestamp) : timestamp;
}

function parseAbsoluteTime(text: string): Date | undefined {
  const isUnambiguous = isDate(text) || (isDateTime(text) && ENDS_WITH_TIME_ZONE.test(text));
  if (!isUnambiguous) return undefined;

  const time = new Date(text);
  return Number.isNaN(time.getTime()) ? undefined : time;
}

function parseRelativeTime(text: string, now: number): Date | undefined {
  if (text === 'now') return new Date(now);

  const duration = SIGNED_DURATION.exec(text)?.groups;
  if (!duration) return undefined;

  const sign = duration.sign === '-' ? -1 : 1;
  const getAmount = (unit: string) => sign * Number(duration[unit] ?? 0);
  const months = getAmount('years') * 12 + getAmount('months');
  const days = getAmount('weeks') * 7 + getAmount('days');
  const hours = days * 24 + getAmount('hours');
  const minutes = hours * 60 + getAmount('minutes');
  const seconds = minutes * 60 + getAmount('seconds');

  const time = new Date(addMonths(now, months) + seconds * 1000);
  const year = time.getUTCFullYear();
  return year >= 0 && year <= MAX_YEAR ? time : undefined;
}

function addMonths(milliseconds: number, months: number): number {
  const time = new Date(milliseconds);
  const dayOfMonth = time.getUTCDate();
  time.setUTCMonth(time.getUTCMonth() + months);

  // One month before 31 March is the last day of February, but `Date` rolls over into March.
  if (time.getUTCDate() !== dayOfMonth) time.setUTCDate(0);
  return time.getTime();
}

/** `Date` reads 30 February as a day in March, so the parsed day is compared with the text. */
function startsWithRealDay(text: string): boolean {
  const dateText = text.slice(0, DATE_CHARS);
  const day = new Date(dateText);
  return !Number.isNaN(day.getTime()) && day.toISOString().startsWith(dateText);
}
