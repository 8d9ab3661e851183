import { MASK } from '../auth/secrets.js';
import { asArray, getAtPath } from '../base/json.js';
import { parseUrl } from '../base/paths.js';
import { unpack } from '../reply/json-text.js';
import { findItemsPath } from './item-list.js';
import { findHasMore, findMarkers } from './markers.js';
import { findNextPage } from './next-page.js';
import { countOverlap, isSamePage } from './overlap.js';
import { asInputStep, isLinkStep, type LinkStep, type NextPage, type Page, type PageStep } from './page.js';
import { hashPage, isNumberedStep, type PageSummary } from './page-collector.js';
import type { PagingRule } from './rule.js';
import { describeShortfall, isFullPage } from './shortfall.js';

/** A page as it was requested and answered. Its data may be `JsonText`. */
export type RawPage = Pick<Page, 'requestInput' | 'step' | 'headers' | 'data'>;

/** All that it takes to read one page. */
export interface PageQuestion extends Pick<Page, 'operation' | 'inputs'> {
  rule: PagingRule | undefined;
  wantsSeveralPages: boolean;
  page: RawPage;
  /** The URL that answered. */
  url: string;
  /** What the earlier pages showed. */
  itemsPath: string[] | undefined;
  itemCount: number;
  /** Undefined if this page is the first. */
  firstPage?: RawPage & { itemsPath: string[] | undefined };
  /** The data of the page before, if this page may overlap it. */
  previousData?: unknown;
}

/** What paging needs to know of a page. It has none of the items, so it is small even if the page is big. */
export interface PageReading extends PageSummary {
  itemsPath: string[] | undefined;
  nextStep: PageStep | undefined;
  /** True if pages 0 and 1 turn out to be the same page. This copy is then dropped, and paging goes on at 2. */
  isWrongGuess: boolean;
  isFull: boolean;
  /** Why the list may be incomplete, if it ends with this page. */
  shortfall?: string;
}

export function readPage(question: PageQuestion): PageReading {
  const { rule, wantsSeveralPages } = question;
  const data = unpack(question.page.data);
  const itemsPath = question.itemsPath ?? findItemsPath(data, rule?.items);
  const page = toPage(question, { ...question.page, data }, itemsPath);

  const stepToPageTwo = getStepAfterWrongGuess(page);
  const next = stepToPageTwo ?? findNext(page, question);
  const nextStep = next === 'end' ? undefined : next;
  const reading: PageReading = {
    itemsPath,
    nextStep,
    isWrongGuess: stepToPageTwo !== undefined,
    isFull: isFullPage(page),
    hashes: wantsSeveralPages ? hashPage(page, nextStep) : [],
    itemCount: page.items?.length,
    overlap: findOverlap(page, question.previousData, itemsPath),
  };
  if (nextStep) return reading;

  const firstPage = question.firstPage ? toPage(question, question.firstPage, question.firstPage.itemsPath) : page;
  const itemCount = question.itemCount + (reading.itemCount ?? 0) - reading.overlap;
  const hasUnknownStyle = wantsSeveralPages && next === undefined;
  return { ...reading, shortfall: describeShortfall({ firstPage, lastPage: page, itemCount, hasUnknownStyle }) };
}

function toPage({ operation, inputs }: PageQuestion, raw: RawPage, itemsPath: string[] | undefined): Page {
  const data = unpack(raw.data);
  const markers = findMarkers(data, raw.headers);
  const items = itemsPath && asArray(getAtPath(data, itemsPath));
  return { ...raw, operation, inputs, data, items, markers, hasMore: findHasMore(markers) };
}

function findNext(page: Page, { rule, url }: PageQuestion): NextPage {
  const next = findNextPage(page, rule);
  const isLink = next !== 'end' && isLinkStep(next);
  // A write, such as a search by POST, gets a cursor only if it returned a list and pages by an input.
  if (page.operation.mutating && (isLink || !page.items)) return undefined;
  return isLink ? resolveLink(next, new URL(url)) : next;
}

/** Numbered pages overlap if an item was added between two requests, or if the API filters after it counts. */
function findOverlap({ items, step }: Page, previousData: unknown, itemsPath: string[] | undefined): number {
  if (!items || !itemsPath || previousData === undefined || !isNumberedStep(step)) return 0;
  return countOverlap(asArray(getAtPath(unpack(previousData), itemsPath)), items);
}

/** If we guessed that pages count from 0, and page 1 repeats the first page, returns the step to page 2. */
function getStepAfterWrongGuess({ step, items = [] }: Page): PageStep | undefined {
  const guess = asInputStep(step);
  if (!guess?.count || !guess.mayRepeat || !isSamePage(guess.mayRepeat, items)) return undefined;
  return { place: guess.place, path: guess.path, value: 2, count: { ...guess.count, first: 1 } };
}

/** Makes a link absolute. It also drops any credential that the link echoes, which is added again to each request. */
function resolveLink({ link }: LinkStep, responseUrl: URL): LinkStep | undefined {
  const url = parseUrl(link, responseUrl);
  if (!url) return undefined;

  url.username = '';
  url.password = '';
  url.hash = '';
  url.search = url.search
    .slice(1)
    .split('&')
    .filter((pair) => !pair.endsWith(`=${MASK}`))
    .join('&');
  return { link: url.href };
}
