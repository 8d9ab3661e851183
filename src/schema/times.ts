import type { Shape } from './shape.js';

const DURATION =
  /^(?:now)?([+-])P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const DATE_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)?$/i;
const TIME_NAME =
  /(?:^|[._])(?:created|updated|since|until|date|time|timestamp|at)(?:\.(?:[gl]te?|from|to|start|end))?$|[a-z](?:At|Date|Time|Timestamp)$/;

export const TIME_HINT = 'It also takes "now", or a signed ISO duration such as "-P7D" or "+PT1H".';

/** The moment that `now`, or a signed ISO 8601 duration from now, stands for. */
function relativeMoment(text: string, now: number): Date | undefined {
  if (text === 'now') return new Date(now);
  const match = DURATION.exec(text);
  if (!match) return undefined;
  const sign = match[1] === '-' ? -1 : 1;
  const [years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = match
    .slice(2)
    .map((part) => sign * Number(part ?? 0));
  const moment = new Date(now);
  const day = moment.getUTCDate();
  moment.setUTCMonth(moment.getUTCMonth() + years * 12 + months);
  // A month before 31 March is the end of February, not 3 March.
  if (moment.getUTCDate() !== day) moment.setUTCDate(0);
  const moved = new Date(moment.getTime() + ((((weeks * 7 + days) * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000);
  return moved.getUTCFullYear() >= 0 && moved.getUTCFullYear() <= 9999 ? moved : undefined;
}

function isRealDay(text: string): boolean {
  const day = new Date(text.slice(0, 10));
  return !Number.isNaN(day.getTime()) && day.toISOString().startsWith(text.slice(0, 10));
}

export function isDate(text: string): boolean {
  return DATE.test(text) && isRealDay(text);
}

export function isDateTime(text: string): boolean {
  return DATE_TIME.test(text) && isRealDay(text);
}

/** Many specs give unix times no format, so a number's name and description count too. */
export function isUnixTime(shape: Shape, path: string): boolean {
  if (/^(?:unix-?time(?:stamp)?|timestamp|epoch)$/.test(shape.format ?? '')) return true;
  const isNumber = shape.types.some((type) => type === 'integer' || type === 'number');
  return isNumber && (TIME_NAME.test(path) || /\bunix\b|\bepoch\b/i.test(shape.description));
}

/** Many give date-times none either. */
function isDateTimeText(shape: Shape, path: string): boolean {
  if (shape.format !== undefined) return shape.format === 'date-time' && !shape.types.includes('integer');
  const saysSo =
    /\bISO[ -]?8601\b|\bRFC ?3339\b/i.test(shape.description) && !/duration|YYYY-MM-DD(?!T)/i.test(shape.description);
  return shape.types.join() === 'string' && (/date_?time$/i.test(path) || saysSo);
}

/** A relative time as the field wants it written, or undefined if the text or the field is no time. */
export function fixTime(text: string, shape: Shape, path: string, now: number): string | number | undefined {
  const moment = relativeMoment(text, now);
  if (moment && shape.format === 'date') return moment.toISOString().slice(0, 10);
  if (moment && isDateTimeText(shape, path)) return moment.toISOString().replace(/\.\d+/, '');
  const time =
    moment?.getTime() ??
    (isDate(text) || (isDateTime(text) && /Z$|[+-]\d\d:\d\d$/.test(text)) ? Date.parse(text) : undefined);
  if (
    time === undefined ||
    Number.isNaN(time) ||
    !isUnixTime(shape, path) ||
    (!moment && shape.types.includes('string'))
  )
    return undefined;
  const stamp = /millisecond/i.test(shape.description) ? time : Math.floor(time / 1000);
  return shape.types.join() === 'string' ? String(stamp) : stamp;
}
