import { MASK } from '../auth/secrets.js';
import { getErrorMessage, ScoutError } from '../base/errors.js';
import { asArray, asNumber, getAtPath } from '../base/json.js';
import { parseUrl } from '../base/paths.js';
import { formatCount, truncate } from '../base/text.js';
import type { Operation } from '../catalog/operation.js';
import type { DecodedBody } from '../reply/decode.js';
import { joinNotes } from '../reply/reply.js';
import type { RequestInput } from '../request/build.js';
import type { Spec } from '../spec/spec.js';
import { DroppedReplyError } from '../upstream/read-budget.js';
import type { ApiResponse } from '../upstream/retries.js';
import { getRetryAfter } from '../upstream/throttle.js';
import { checkIsPage } from './check-page.js';
import { findItemsPath } from './item-list.js';
import { findHasMore, findMarkers } from './markers.js';
import { findNextPage } from './next-page.js';
import { isSamePage } from './overlap.js';
import { asInputStep, isLinkStep, type LinkStep, type NextPage, type Page, type PageStep } from './page.js';
import { isNumberedStep, PageCollector } from './page-collector.js';
import { findPagingInputs } from './paging-inputs.js';
import type { PagingRule } from './rule.js';
import { describeShortfall, isFullPage } from './shortfall.js';

const MAX_QUOTED_ERROR_LENGTH = 200;

export interface FetchedPage {
  response: ApiResponse;
  body: DecodedBody;
}

/** The request for one page. The caller provides it, so that paging need not know how requests are built or sent. */
export interface PageRequest {
  input: RequestInput;
  /** The step that led to this request, if any did. */
  step?: PageStep;
  fetch(): Promise<FetchedPage>;
  /** The request for the page that a step leads to. It throws if that request may not be sent. */
  follow(step: PageStep): PageRequest;
}

export interface PagingOptions {
  spec: Spec;
  operation: Operation;
  rule: PagingRule | undefined;
  maxPages: number;
  /** No further page is fetched once all pages together have this size. */
  maxBytes: number;
  onPage?: (pageCount: number) => void;
}

/** The last response, with the joined data of all pages as its body. */
export interface PagingResult extends FetchedPage {
  pageCount: number;
  /** The step to the first page that was not fetched. */
  nextStep?: PageStep;
  itemsPath?: string[];
  /** A sentence on why the data is, or may be, only a part of what was asked for. */
  shortfall?: string;
  /** The status of a later page that failed. */
  failedStatus?: number;
  /** The seconds to wait before that page is asked for again. */
  retryAfter?: number;
  /** Anything else that the caller should know. */
  note?: string;
}

/** Fetches pages until there are enough or no more. If the first page fails, this throws. A later one is a shortfall. */
export async function fetchPages(request: PageRequest, options: PagingOptions): Promise<PagingResult> {
  return new Pager(options, request, await request.fetch()).run();
}

/** Why paging stopped, and where it can continue. It is empty at the end of the list. */
type PagingStop = Pick<PagingResult, 'nextStep' | 'shortfall' | 'failedStatus' | 'retryAfter' | 'note'>;

class Pager {
  private readonly collector = new PageCollector();
  private itemsPath: string[] | undefined;
  private byteCount = 0;

  constructor(
    private readonly options: PagingOptions,
    /** The request of the latest page. */
    private request: PageRequest,
    /** The latest page. */
    private fetched: FetchedPage,
  ) {}

  async run(): Promise<PagingResult> {
    const wantsSeveralPages = this.options.maxPages > 1;
    const firstPage = this.readPage();

    for (let page = firstPage; ; page = this.readPage()) {
      // If pages 0 and 1 turn out to be the same page, the copy is dropped and paging goes on at 2.
      const stepToPageTwo = getStepAfterWrongGuess(page);
      const next = stepToPageTwo ?? this.findNext(page);
      const nextStep = next === 'end' ? undefined : next;

      if (!stepToPageTwo) {
        if (wantsSeveralPages && this.collector.isRepeat(page, nextStep)) {
          // Asked for a number past the end, some APIs repeat their last page. A link that leads back is a fault.
          const text = 'The API sent the same page again, so paging stopped.';
          const isPastEnd = isNumberedStep(page.step) && (this.collector.pageCount > 1 || !isFullPage(page));
          return this.finish(isPastEnd ? { note: text } : { shortfall: text });
        }
        this.keep(page);
      }

      if (!nextStep) {
        const { itemCount } = this.collector;
        const hasUnknownStyle = wantsSeveralPages && next === undefined;
        return this.finish({ shortfall: describeShortfall({ firstPage, lastPage: page, itemCount, hasUnknownStyle }) });
      }

      const stop = await this.fetchNext(nextStep);
      if (stop) return this.finish(stop);
    }
  }

  private readPage(): Page {
    const { spec, operation, rule } = this.options;
    const { response, body } = this.fetched;
    const data = body.kind === 'json' ? body.data : undefined;
    const markers = findMarkers(data, response.maskedHeaders);
    this.itemsPath ??= findItemsPath(data, rule?.items);
    return {
      operation,
      inputs: findPagingInputs(spec, operation),
      requestInput: this.request.input,
      step: this.request.step,
      headers: response.maskedHeaders,
      data,
      items: this.itemsPath && asArray(getAtPath(data, this.itemsPath)),
      markers,
      hasMore: findHasMore(markers),
    };
  }

  private findNext(page: Page): NextPage {
    const next = findNextPage(page, this.options.rule);
    const isLink = next !== 'end' && isLinkStep(next);
    // A write, such as a search by POST, gets a cursor only if it returned a list and pages by an input.
    if (page.operation.mutating && (isLink || !page.items)) return undefined;
    return isLink ? resolveLink(next, this.fetched.response.url) : next;
  }

  private keep(page: Page): void {
    this.collector.add(page, this.itemsPath);
    this.byteCount += this.fetched.response.bytes.length;
    this.options.onPage?.(this.collector.pageCount);
  }

  /** Fetches the next page and returns undefined, or else returns how paging ends. */
  private async fetchNext(nextStep: PageStep): Promise<PagingStop | undefined> {
    const { maxPages, maxBytes, operation } = this.options;
    const { pageCount } = this.collector;

    // This comes first, so that the caller never gets a cursor that cannot be followed.
    let request: PageRequest;
    try {
      request = this.request.follow(nextStep);
    } catch (error) {
      return { shortfall: `This is not everything: the next page cannot be fetched. ${getErrorMessage(error)}` };
    }

    // A write is never repeated here. Each of its pages needs a confirmation of its own.
    if (pageCount >= maxPages || operation.mutating || !this.canJoinPages()) return { nextStep };
    if (this.byteCount >= maxBytes) {
      return {
        nextStep,
        shortfall: `Stopped after ${formatCount(pageCount, 'page')}, at the limit on the size of a reply.`,
      };
    }

    try {
      const fetched = await request.fetch();
      if (isEmptyEnd(fetched, nextStep)) return {};
      checkIsPage(fetched.body, fetched.response.status, this.itemsPath);
      this.request = request;
      this.fetched = fetched;
      return undefined;
    } catch (error) {
      if (!(error instanceof ScoutError) || error.code === 'cancelled') throw error;
      if (error instanceof DroppedReplyError) {
        return {
          nextStep,
          shortfall: `Stopped after ${formatCount(pageCount, 'page')}. ${error.message} ${error.hint}`,
        };
      }
      const summary = `Page ${pageCount + 1} failed (${error.code}), so the data is from ${formatCount(pageCount, 'page')}.`;
      const retryAfter = getRetryAfter(error);
      const wait = retryAfter === undefined ? undefined : `Wait ${retryAfter} s before you continue.`;
      const shortfall = joinNotes(summary, wait, truncate(error.message, MAX_QUOTED_ERROR_LENGTH));
      return { nextStep, shortfall, failedStatus: asNumber(error.details?.status), retryAfter };
    }
  }

  /** Pages without a list are joined only if they are JSON and have no Link header. */
  private canJoinPages(): boolean {
    if (this.itemsPath) return true;
    const { body, response } = this.fetched;
    return body.kind === 'json' && !response.headers.link;
  }

  private finish({ note, ...end }: PagingStop): PagingResult {
    const isBackward = asInputStep(this.request.step)?.leadsBack === true;
    const data = this.collector.join(this.itemsPath, isBackward);
    return {
      response: this.fetched.response,
      body: data === undefined ? this.fetched.body : { kind: 'json', data },
      pageCount: this.collector.pageCount,
      itemsPath: this.itemsPath,
      ...end,
      note: joinNotes(note, this.collector.describeOverlap()),
    };
  }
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

/** Past the last page, some APIs answer 204, or 200 with no body if we guessed the page's number. */
function isEmptyEnd({ response, body }: FetchedPage, step: PageStep): boolean {
  if (body.kind !== 'empty') return false;
  return response.status === 204 || (response.status === 200 && isNumberedStep(step));
}
