import { groupBy, unique } from '../base/collections.js';
import { formatCount, takeStart } from '../base/text.js';
import type { JobRequests, RequestRoute } from '../call/job.js';
import { formatValue, listRequestFields, quote, splitUrl, toAsciiWord } from './request-fields.js';

export const MAX_SUMMARY_LENGTH = 399;
/** A list of the values that vary is worth its tokens in a summary only if it is short. */
const MAX_LIST_LENGTH = 60;
const ALL = Number.POSITIVE_INFINITY;

/** How much of each operation is shown. */
interface Detail {
  valueLength: number;
  fieldCount: number;
  segmentLength: number;
}

/** From the most to the least. Long values are cut first, then fields are dropped. A target is cut last. */
const DETAILS: Detail[] = [
  ...[ALL, 1000, 200, 80, 40, 20].map((valueLength) => ({ valueLength, fieldCount: ALL, segmentLength: ALL })),
  ...[16, 12, 8, 6, 4, 2, 1, 0].map((fieldCount) => ({ valueLength: 20, fieldCount, segmentLength: ALL })),
  { valueLength: 20, fieldCount: 0, segmentLength: 100 },
];

/** All requests of one operation. */
interface Group {
  count: number;
  method: string;
  route: RequestRoute;
  /** The segments of the path. One that varies is its parameter in braces. */
  segments: string[];
  /** The different values of each segment that varies, by its parameter. */
  targets: [name: string, values: string[]][];
  /** The different values of each field, already formatted. A field that all requests share has one. */
  fields: { name: string; values: string[]; text?: string }[];
}

/**
 * One line of ASCII that says what will be sent, such as `65 x PATCH /repos/acme/web/issues/{issue_number} state=closed`.
 * It always names every operation, with its count and target. It is longer than `maxLength` only if those need it.
 */
export function createSummary(job: JobRequests, maxLength = MAX_SUMMARY_LENGTH): string {
  return describeOperations(job, maxLength, MAX_LIST_LENGTH).join('; ');
}

/** One line for each operation. A list of values that vary is shown if it has at most `maxListLength` characters. */
export function describeOperations(job: JobRequests, maxLength: number, maxListLength: number): string[] {
  const groups = groupRequests(job);
  let lines: string[] = [];
  for (const detail of DETAILS) {
    lines = groups.map((group) => formatGroup(group, detail, maxListLength));
    if (lines.join('; ').length <= maxLength) break;
  }
  return lines;
}

function groupRequests({ requests, routes }: JobRequests): Group[] {
  const items = requests.flatMap((request, index) => (routes[index] ? [{ request, route: routes[index] }] : []));
  const groups: Group[] = [];
  for (const members of groupBy(items, ({ route }) => `${route.isValidated} ${route.operation}`).values()) {
    const [first] = members;
    if (!first) continue;
    const paths = members.map(({ request }) => splitUrl(request.url).path.split('/'));
    groups.push({
      count: members.length,
      method: first.request.method,
      route: first.route,
      ...compareSegments(paths, first.route.path),
      fields: compareFields(members.map(({ request }) => listRequestFields(request))),
    });
  }
  return groups;
}

function compareSegments(paths: string[][], pathTemplate: string): Pick<Group, 'segments' | 'targets'> {
  const template = (pathTemplate.split(/[?#]/)[0] ?? '').split('/');
  // A value with slashes, such as a file's path, makes the lengths differ. All from the first difference is one value.
  const hasOneLength = paths.every((path) => path.length === paths[0]?.length);
  const firstDifference = Math.min(...paths.map((path) => countSharedSegments(path, paths[0] ?? [])));
  const aligned = hasOneLength
    ? paths
    : paths.map((path) => [...path.slice(0, firstDifference), path.slice(firstDifference).join('/')]);

  const length = aligned[0]?.length ?? 0;
  const segments: string[] = [];
  const targets: Group['targets'] = [];
  for (let index = 0; index < length; index++) {
    const values = unique(aligned.map((path) => path[index] ?? ''));
    // The path starts with the server's own path, so it is matched with the template from the end.
    const declared = template.at(index - length) ?? '';
    const name = toAsciiWord(declared.includes('{') ? declared : '{path}');
    segments.push(values.length === 1 ? (values[0] ?? '') : name);
    if (values.length > 1) targets.push([name, values]);
  }
  return { segments, targets };
}

function countSharedSegments(path: string[], other: string[]): number {
  const index = path.findIndex((segment, position) => segment !== other[position]);
  return index === -1 ? path.length : index;
}

function compareFields(fieldsByRequest: Map<string, unknown>[]): Group['fields'] {
  const names = unique(fieldsByRequest.flatMap((fields) => [...fields.keys()]));
  return names.map((name) => {
    const values = unique(
      fieldsByRequest.map((fields) => (fields.has(name) ? formatValue(fields.get(name)) : '(unset)')),
    );
    const first = fieldsByRequest[0]?.get(name);
    return { name, values, text: typeof first === 'string' ? first : undefined };
  });
}

function formatGroup(
  { count, method, route, segments, targets, fields }: Group,
  detail: Detail,
  maxListLength: number,
): string {
  const listLength = Math.min(maxListLength, detail.valueLength * 4);
  const path = segments.map((segment) => cutSegment(segment, detail.segmentLength)).join('/');
  const words = [`${count} x ${toAsciiWord(method)} ${route.api ? `${route.api}:` : ''}${path}`];

  // The braces in the path already say that a segment varies, so a list that is too long is simply left out.
  for (const [name, values] of targets) {
    const list = `(${values.join('|')})`;
    if (list.length <= maxListLength && detail.fieldCount > 0) words.push(`${name}=${list}`);
  }

  const pairs = fields.map((field) => `${field.name}=${formatField(field, detail.valueLength, listLength)}`);
  // If some must go, the short ones stay. Flags, states and amounts are short.
  const kept = new Set(pairs.toSorted((a, b) => a.length - b.length).slice(0, detail.fieldCount));
  words.push(...pairs.filter((pair) => kept.has(pair)));
  if (kept.size < pairs.length) words.push(`(${formatCount(pairs.length - kept.size, 'field')} not shown)`);
  if (!route.isValidated) words.push('(not validated)');
  return words.join(' ');
}

function formatField({ values, text }: Group['fields'][number], maxValueLength: number, maxListLength: number): string {
  const [value = ''] = values;
  if (values.length > 1) {
    const list = `(${values.join('|')})`;
    return list.length <= maxListLength ? list : `(${values.length} values not shown)`;
  }
  // Cutting adds a remark, so a value that is only a little too long stays whole.
  if (value.length <= maxValueLength + 20) return value;
  if (text === undefined) return `(${value.length} chars not shown)`;

  let start = takeStart(text, maxValueLength);
  while (quote(start).length > maxValueLength + 2) start = takeStart(start, Math.floor(start.length * 0.8));
  return `${quote(start)}(${text.length - start.length} more chars)`;
}

function cutSegment(segment: string, maxLength: number): string {
  return segment.length <= maxLength
    ? segment
    : `${segment.slice(0, maxLength)}(${segment.length - maxLength}-more-chars)`;
}
