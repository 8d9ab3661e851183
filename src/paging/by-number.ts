import { getOwn } from '../base/json.js';
import { numberTold, pagesTold, totalTold } from './markers.js';
import { fingerprintOf } from './overlap.js';
import { type Finding, isBlank, type Page, stepTo } from './page.js';
import {
  givenValue,
  type InputLocation,
  isCounter,
  numberIn,
  PAGING_NAMES,
  type PagingInput,
} from './paging-inputs.js';

type Counter = InputLocation & Partial<PagingInput>;

/** Page and offset numbers, where nothing better is offered. */
export function byNumber(page: Page): Finding {
  const { inputs, via, more, given } = page;
  const counter = (role: RegExp) => inputs.find((input) => role.test(input.name) && isCounter(input, inputs));
  const [number, offset] = [counter(PAGING_NAMES.page), counter(PAGING_NAMES.offset)];
  const input = offset && (!number || givenValue(given, offset) !== undefined) ? offset : number;
  if (!input || (via && 'path' in via && via.path.join() !== input.path.join())) return undefined;
  const asked = givenValue(given, input);
  // It holds a token, and this page gave no further one.
  if (!isBlank(asked) && numberIn(asked) === undefined) return 'end';
  return promisesLink(page, input) && more !== true
    ? 'end'
    : counting(page, input, input === number ? 'page' : 'offset');
}

/** Then the absence of a link is the end. */
function promisesLink({ operation, markers }: Page, input: InputLocation): boolean {
  return (
    operation.success.headers.includes('link') ||
    input.path[0] === '$skip' ||
    markers.some(({ name }) => name === 'odatacontext')
  );
}

/** `since_id` and its like lead to the next page only where the ids rise. In a list of the newest first, they lead back. */
export function byRisingId(page: Page): Finding {
  const { inputs, via, more, list = [] } = page;
  const input = inputs.find(
    ({ name, shape }) =>
      /^(?:since|after|startingafter)id$/.test(name) ||
      (/^(?:since|after)$/.test(name) && /\bid\b|snowflake/i.test(`${shape.format} ${shape.description}`)),
  );
  if (!input || promisesLink(page, input)) return undefined;
  const ids = list.map((item) => getOwn(item, 'id'));
  const numbers = ids.map((id) => (/^\d{1,30}$/.test(String(id)) ? BigInt(String(id)) : -1n));
  const rises = numbers.every((id, at) => id > (numbers[at - 1] ?? -1n)) && ids.length > (via ? 0 : 1);
  const size = sizeOf(page, via === undefined);
  return rises && (more ?? list.length >= size)
    ? { ...stepTo(input, ids.at(-1)), count: { size, first: 0 } }
    : undefined;
}

function saidFirst(description: string): number | undefined {
  const [, before, after] =
    /\b(zero|one|[01])[- ](?:based|indexed)|\b(?:(?:starts?|starting|begins?) (?:at|from|with)|first page is(?: page)?) (zero|one|[01])\b/i.exec(
      description,
    ) ?? [];
  const word = before ?? after;
  return word === undefined ? undefined : Number(/one|1/i.test(word));
}

/** Beside `per_page` or `page_size`, pages nearly always count from 1. Elsewhere a third of APIs count from 0. */
function likelyCountsFromOne(input: Counter, inputs: PagingInput[]): boolean {
  return input.name !== 'pageindex' && inputs.some(({ name }) => /perpage$|^pagesize$/.test(name));
}

/** Where this page stands, and what the first is numbered. A minimum of 0 does not tell whether 0 and 1 differ. */
function positionOf({ inputs, given, markers, via, list = [] }: Page, input: Counter, type: 'page' | 'offset') {
  const hasPages = type === 'page' && numberTold(markers, /^totalpages$/) !== undefined;
  // After one item, an offset of 1 may be where the next page starts.
  const isAmbiguous = list.length === 1 && /offset/.test(input.name ?? '');
  const echoed = isAmbiguous ? undefined : numberIn(markers.find(({ name }) => name === input.name)?.value);
  const told =
    type === 'page'
      ? (numberTold(markers, PAGING_NAMES.page) ?? (hasPages ? numberTold(markers, /^number$/) : undefined))
      : echoed;
  const [asked, fallback, least] = [
    numberIn(givenValue(given, input)),
    numberIn(input.shape?.get('default')),
    input.shape?.bound('minimum')?.value,
  ];
  const evidence = [
    via && 'count' in via ? via.count?.first : undefined,
    asked === 0 ? 0 : undefined,
    asked === undefined ? told : undefined,
    fallback,
    saidFirst(input.shape?.description ?? ''),
    // Nobody skips just one item. If they do, this costs one request at the end.
    asked === 1 ? 1 : undefined,
  ];
  const known = evidence.find((value) => value === 0 || value === 1);
  const showsZero = input.shape?.get('example') === 0 || /\b(?:0|zero)\b/.test(input.shape?.description ?? '');
  // A guess of 0 costs one request where it is wrong. A guess of 1 would lose a page.
  const guess = Number(type === 'page' && (asked !== undefined || (!showsZero && likelyCountsFromOne(input, inputs))));
  const first = known ?? (least === 0 || least === 1 ? least : guess);
  return {
    first,
    current: asked ?? first,
    isGuess: type === 'page' && known === undefined && asked === undefined && first === 0,
  };
}

/** The size of a full page. APIs quietly cap the size that is asked for, always at a round number. */
function sizeOf({ inputs, given, markers, via, list = [] }: Page, isFirst: boolean): number {
  const learnt = via && 'count' in via ? via.count?.size : undefined;
  const input = inputs.find((candidate) => PAGING_NAMES.size.test(candidate.name));
  const asked = input && numberIn(givenValue(given, input));
  const stated =
    numberTold(markers, /^(?:perpage|pagesize|limit|maxresults)$/) ?? asked ?? numberIn(input?.shape.get('default'));
  const mayBeCapped =
    isFirst &&
    stated === asked &&
    input?.shape.bound('maximum') === undefined &&
    list.length >= 10 &&
    list.length % 5 === 0;
  return learnt ?? (stated === undefined || mayBeCapped ? list.length : stated);
}

export function counting(page: Page, input: Counter, type: 'page' | 'offset'): Finding {
  const { markers, list = [], more } = page;
  const { first, current, isGuess } = positionOf(page, input, type);
  const [pages, total] = [pagesTold(markers), totalTold(markers)];
  const isFirst = current === first;
  const size = isFirst && (more || Number(total) > list.length) ? list.length : sizeOf(page, isFirst);
  const seen = (current - first) * (type === 'page' ? size : 1) + list.length;
  // A total below what has come already counts something else.
  const byTotal = total === undefined || (total < seen && list.length >= size) ? undefined : seen < total;
  const goesOn =
    more ?? (type === 'page' && pages !== undefined ? current - first + 1 < pages : byTotal) ?? list.length >= size;
  if (list.length === 0 || !goesOn) return 'end';
  return {
    ...stepTo(input, current + (type === 'page' ? 1 : list.length)),
    count: { size, first },
    ...(isGuess && { mayRepeat: fingerprintOf(list) }),
  };
}
