import { findNumber } from './markers.js';
import { asInputStep, type Page } from './page.js';
import { getInputValue, type InputLocation, PAGING_NAMES, type PagingInput, readNumber } from './paging-inputs.js';

// APIs count pages and offsets from 0 or from 1. This file works out which.

export type CounterType = 'page' | 'offset';

/** The input that takes a page number or an offset. It has no name or shape if only a paging rule names it. */
export type CounterInput = InputLocation & Partial<PagingInput>;

export interface CounterPosition {
  /** The number of the first page or item: 0 or 1. */
  first: number;
  /** The number of this page, or the offset of its first item. */
  current: number;
  /** True if `first` is 0 for lack of evidence. The next request may then return the same page again. */
  isGuess: boolean;
}

/** "Zero-based", "1-indexed", "starts at 0" or "the first page is 1" in a description. */
const STATES_FIRST_NUMBER =
  /\b(zero|one|[01])[- ](?:based|indexed)|\b(?:(?:starts?|starting|begins?) (?:at|from|with)|first page is(?: page)?) (zero|one|[01])\b/i;
const MENTIONS_ZERO = /\b(?:0|zero)\b/;

export function findCounterPosition(page: Page, input: CounterInput, type: CounterType): CounterPosition {
  const requested = readNumber(getInputValue(page.requestInput, input));
  const proven = findProvenFirstNumber(page, input, type, requested);
  const first = proven ?? guessFirstNumber(page, input, type, requested);
  const isGuess = type === 'page' && proven === undefined && requested === undefined && first === 0;
  return { first, current: requested ?? first, isGuess };
}

/** Looks at each kind of evidence, the strongest first. */
function findProvenFirstNumber(
  page: Page,
  input: CounterInput,
  type: CounterType,
  requested: number | undefined,
): number | undefined {
  const fromEarlierPage = asInputStep(page.step)?.count?.first;
  if (isZeroOrOne(fromEarlierPage)) return fromEarlierPage;
  if (requested === 0) return 0;

  // If no number was requested, this is the first page, and the reply may give its number.
  if (requested === undefined) {
    const reported = type === 'page' ? findReportedPage(page) : findReportedOffset(page, input);
    if (isZeroOrOne(reported)) return reported;
  }

  const defaultValue = readNumber(input.shape?.getKeyword('default'));
  if (isZeroOrOne(defaultValue)) return defaultValue;

  const described = parseDescribedFirstNumber(input.shape?.description ?? '');
  if (described !== undefined) return described;

  // A caller who passes 1 almost surely means the start. If not, it only costs one more request at the end.
  return requested === 1 ? 1 : undefined;
}

/** A wrong guess of 0 costs one request, and a wrong guess of 1 loses a page. So 0 is the default. */
function guessFirstNumber(page: Page, input: CounterInput, type: CounterType, requested: number | undefined): number {
  // A minimum of 0 is no proof, because some APIs treat 0 and 1 as the same page.
  const minimum = input.shape?.getBound('minimum')?.value;
  if (isZeroOrOne(minimum)) return minimum;
  if (type === 'offset') return 0;
  if (requested !== undefined) return 1;

  const hintsAtZero =
    input.name === 'pageindex' ||
    input.shape?.getKeyword('example') === 0 ||
    MENTIONS_ZERO.test(input.shape?.description ?? '');
  if (hintsAtZero) return 0;

  // APIs with `per_page` or `page_size` nearly always count from 1. Of the others, a third count from 0.
  return page.inputs.some(({ name }) => name.endsWith('perpage') || name === 'pagesize') ? 1 : 0;
}

function findReportedPage({ markers }: Page): number | undefined {
  const pageNumber = findNumber(markers, PAGING_NAMES.page);
  if (pageNumber !== undefined) return pageNumber;

  // Spring Data calls it `number`, beside `totalPages`.
  const hasTotalPages = findNumber(markers, /^totalpages$/) !== undefined;
  return hasTotalPages ? findNumber(markers, /^number$/) : undefined;
}

function findReportedOffset({ markers, items }: Page, input: CounterInput): number | undefined {
  // On a page with one item, `offset: 1` could also mean where the next page starts.
  if (items?.length === 1 && input.name?.includes('offset')) return undefined;
  return readNumber(markers.find(({ name }) => name === input.name)?.value);
}

function parseDescribedFirstNumber(description: string): number | undefined {
  const match = STATES_FIRST_NUMBER.exec(description);
  if (!match) return undefined;
  const word = (match[1] ?? match[2])?.toLowerCase();
  return word === 'one' || word === '1' ? 1 : 0;
}

function isZeroOrOne(value: number | undefined): value is 0 | 1 {
  return value === 0 || value === 1;
}
