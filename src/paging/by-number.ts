import { type CounterInput, type CounterPosition, type CounterType, findCounterPosition } from './first-number.js';
import { findNumber, findPageCount, findTotal } from './markers.js';
import { createFingerprint } from './overlap.js';
import { asInputStep, createStep, type InputStep, isBlank, type NextPage, type Page } from './page.js';
import { getInputValue, type InputLocation, isCounter, PAGING_NAMES, readNumber } from './paging-inputs.js';

/** The normalized names under which a reply reports its page size. */
const REPORTED_SIZE_NAME = /^(?:perpage|pagesize|limit|maxresults)$/;
/** The sizes 10, 15, 20 and so on count as round. */
const MIN_ROUND_SIZE = 10;
const ROUND_SIZE_STEP = 5;

/** Paging by a page number or an offset. */
export function findNextByNumber(page: Page): NextPage {
  const counter = chooseCounter(page);
  if (!counter) return undefined;
  const { input, type } = counter;

  const previousStep = asInputStep(page.step);
  const pagesByOtherInput = previousStep !== undefined && previousStep.path.join() !== input.path.join();
  if (pagesByOtherInput) return undefined;

  // The input holds a token, although its name suggests a number. This page gave no further token.
  const requested = getInputValue(page.requestInput, input);
  if (!isBlank(requested) && readNumber(requested) === undefined) return 'end';

  if (expectsNextLink(page, input) && page.hasMore !== true) return 'end';
  return findNextNumberedPage(page, input, type);
}

/** Counts on from this page with a given input, which a paging rule may have chosen. */
export function findNextNumberedPage(page: Page, input: CounterInput, type: CounterType): NextPage {
  const { items = [] } = page;
  if (items.length === 0) return 'end';

  const position = findCounterPosition(page, input, type);
  const isFirstPage = position.current === position.first;
  const total = findTotal(page.markers);
  const isKnownToBeFull = page.hasMore === true || (total !== undefined && total > items.length);
  // A first page that is not the last shows the real page size, whatever size was requested.
  const size = isFirstPage && isKnownToBeFull ? items.length : findFullPageSize(page, isFirstPage);
  if (!hasNextPage(page, type, position, size)) return 'end';

  const nextNumber = position.current + (type === 'page' ? 1 : items.length);
  const step: InputStep = { ...createStep(input, nextNumber), count: { size, first: position.first } };
  if (position.isGuess) step.mayRepeat = createFingerprint(items);
  return step;
}

/** Whether the API gives a link to each next page. If so, a page without a link is the last one. */
export function expectsNextLink({ operation, markers }: Page, input: InputLocation): boolean {
  // GitHub's spec declares the Link header.
  if (operation.success.headers.includes('link')) return true;
  // OData services, such as Microsoft Graph, send `@odata.nextLink`.
  return input.path[0] === '$skip' || markers.some(({ name }) => name === 'odatacontext');
}

/** The number of items on a page that is not the last. */
export function findFullPageSize(page: Page, isFirstPage: boolean): number {
  const { inputs, requestInput, markers, items = [] } = page;
  const fromEarlierPage = asInputStep(page.step)?.count?.size;
  if (fromEarlierPage !== undefined) return fromEarlierPage;

  const sizeInput = inputs.find(({ name }) => PAGING_NAMES.size.test(name));
  const requested = sizeInput && readNumber(getInputValue(requestInput, sizeInput));
  const expected = requested ?? readNumber(sizeInput?.shape.getKeyword('default'));
  const stated = findNumber(markers, REPORTED_SIZE_NAME) ?? expected;
  if (stated === undefined) return items.length;

  // An API may silently return fewer items than requested. Such a cap is usually a round number.
  const isUnconfirmed = stated === requested && sizeInput?.shape.getBound('maximum') === undefined;
  const hasRoundSize = items.length >= MIN_ROUND_SIZE && items.length % ROUND_SIZE_STEP === 0;
  return isFirstPage && isUnconfirmed && hasRoundSize ? items.length : stated;
}

/** If an operation takes both, the page number is used, unless the caller passed an offset. */
function chooseCounter({ inputs, requestInput }: Page): { input: CounterInput; type: CounterType } | undefined {
  const findCounter = (names: RegExp) => inputs.find((input) => names.test(input.name) && isCounter(input, inputs));
  const pageInput = findCounter(PAGING_NAMES.page);
  const offsetInput = findCounter(PAGING_NAMES.offset);

  const hasOffsetValue = offsetInput !== undefined && getInputValue(requestInput, offsetInput) !== undefined;
  if (pageInput && !hasOffsetValue) return { input: pageInput, type: 'page' };
  return offsetInput && { input: offsetInput, type: 'offset' };
}

/** Looks at each kind of evidence, the strongest first. */
function hasNextPage(page: Page, type: CounterType, { first, current }: CounterPosition, size: number): boolean {
  const { markers, hasMore, items = [] } = page;
  // A flag, such as Jira's `isLast`.
  if (hasMore !== undefined) return hasMore;

  // A page count, such as GitLab's `X-Total-Pages`.
  const pageCount = findPageCount(markers);
  if (type === 'page' && pageCount !== undefined) return current - first + 1 < pageCount;

  // An item count, such as Jira's `total`.
  const isFull = items.length >= size;
  const total = findTotal(markers);
  if (total !== undefined) {
    const itemsBefore = type === 'page' ? (current - first) * size : current - first;
    const itemsSoFar = itemsBefore + items.length;
    // A total below the number of items that have come already cannot be their count.
    const countsSomethingElse = total < itemsSoFar && isFull;
    if (!countsSomethingElse) return itemsSoFar < total;
  }

  // Without any of those, only a page that is not full shows the end.
  return isFull;
}
