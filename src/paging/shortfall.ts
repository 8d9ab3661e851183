import { formatCount, formatNumber } from '../base/text.js';
import { findPageCount, findTotal, type Marker } from './markers.js';
import { asInputStep, type InputStep, type Page } from './page.js';
import { getInputValue, PAGING_NAMES, readNumber } from './paging-inputs.js';

/** A reply that has an id or a currency outside its lists is one record. */
const RECORD_FIELD_NAME = /^currency|id$/;
/** These ids belong to the request, so a list may have them too. */
const REQUEST_ID_NAME = /request|trace|correlation|scroll|search|query/;
const POSITION_NAMES = [
  PAGING_NAMES.token,
  PAGING_NAMES.offset,
  PAGING_NAMES.page,
  PAGING_NAMES.after,
  PAGING_NAMES.before,
];

/** The pages of one call, after the last of them led to no further page. */
interface FinishedPaging {
  firstPage: Page;
  lastPage: Page;
  itemCount: number;
  /** True if the caller asked for more pages, and no paging style applied. */
  hasUnknownStyle: boolean;
}

/** A note for the caller if the pages surely or probably hold only a part of the list. */
export function describeShortfall(paging: FinishedPaging): string | undefined {
  const { firstPage, lastPage, hasUnknownStyle } = paging;
  const { items, hasMore, markers, operation, step } = lastPage;
  if (!firstPage.items || operation.mutating) return undefined;
  if (hasMore === true) return 'The API says that there is more, but not how to get it. See its parameters.';
  if (hasMore === false) return undefined;

  const isOnlyPage = step === undefined;
  // The `total` of one record, such as an order, is not a count of its lines.
  if (isOnlyPage && isSingleRecord(markers)) return undefined;

  const total = findTotal(markers) ?? findTotal(firstPage.markers);
  if (total !== undefined) return describeMissingItems(paging, total);

  const pageStep = getStepCountingFromOne(lastPage);
  if (pageStep && items?.length === 0 && pageStep.value === findPageCount(markers)) {
    return `The last of the API's pages is empty, so one may be missing. ${suggestPageZero(pageStep)}`;
  }
  if (hasUnknownStyle && isOnlyPage && isFullPage(lastPage)) {
    return 'This page is full, so there may be more, but it does not say how to get them. See its parameters.';
  }
  return undefined;
}

function describeMissingItems({ firstPage, lastPage, itemCount }: FinishedPaging, total: number): string | undefined {
  if (startsAfterBeginning(firstPage) || itemCount === 0 || itemCount >= total) return undefined;
  const summary = `This has ${formatNumber(itemCount)} of ${formatCount(total, 'item')}`;

  const pageStep = getStepCountingFromOne(lastPage);
  const pageSize = firstPage.items?.length;
  const mayLackPageZero = itemCount === pageSize || total - itemCount === pageSize;
  if (pageStep && mayLackPageZero) return `${summary}. ${suggestPageZero(pageStep)}`;
  if (lastPage.step) return `${summary}, and the API gave no more.`;
  return `${summary}, and does not say how to get the rest.`;
}

/** The step that led to a page, if it is a page number and pages were assumed to count from 1. */
function getStepCountingFromOne(page: Page): InputStep | undefined {
  const step = asInputStep(page.step);
  const isPageNumber = step?.path.join().toLowerCase().includes('page');
  return isPageNumber && step?.count?.first === 1 ? step : undefined;
}

function suggestPageZero(step: InputStep): string {
  return `If the API counts pages from 0, pass ${step.path.join('.')} as 0.`;
}

function isSingleRecord(markers: Marker[]): boolean {
  return markers.some(
    ({ name, parent }) => parent !== 'headers' && RECORD_FIELD_NAME.test(name) && !REQUEST_ID_NAME.test(name),
  );
}

/** Whether a page has exactly as many items as were requested. */
export function isFullPage({ inputs, requestInput, items }: Page): boolean {
  const sizeInput = inputs.find(({ name }) => PAGING_NAMES.size.test(name));
  if (!sizeInput) return false;
  return items?.length === readNumber(getInputValue(requestInput, sizeInput) ?? sizeInput.shape.getKeyword('default'));
}

/** Whether the caller started in the middle of the list. Fewer items than the total are then expected. */
function startsAfterBeginning({ step, inputs, requestInput }: Page): boolean {
  if (step) return true;
  return inputs.some((input) => {
    const value = getInputValue(requestInput, input);
    if (!value || !POSITION_NAMES.some((names) => names.test(input.name))) return false;
    const isPageOne = PAGING_NAMES.page.test(input.name) && readNumber(value) === 1;
    return !isPageOne;
  });
}
