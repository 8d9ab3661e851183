import { getErrorMessage, ScoutError } from '../base/errors.js';
import { asNumber } from '../base/json.js';
import { formatCount, truncate } from '../base/text.js';
import type { Operation } from '../catalog/operation.js';
import type { DecodedBody } from '../reply/decode.js';
import { JsonText, MAX_SMALL_BYTES } from '../reply/json-text.js';
import { joinNotes } from '../reply/reply.js';
import { runTask, type TaskOwner } from '../reply/tasks.js';
import type { RequestInput } from '../request/build.js';
import type { Spec } from '../spec/spec.js';
import { DroppedReplyError } from '../upstream/read-budget.js';
import type { ApiResponse } from '../upstream/retries.js';
import { getRetryAfter } from '../upstream/throttle.js';
import { asInputStep, type PageStep } from './page.js';
import { isNumberedStep, PageCollector } from './page-collector.js';
import { PAGE_TASKS, readPageOfAnySize } from './page-tasks.js';
import { findPagingInputs } from './paging-inputs.js';
import type { PageQuestion, PageReading } from './read-page.js';
import type { PagingRule } from './rule.js';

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
  owner: TaskOwner;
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
  private firstPage: PageQuestion['firstPage'];
  private byteCount = 0;

  constructor(
    private readonly options: PagingOptions,
    /** The request of the latest page. */
    private request: PageRequest,
    /** The latest page. */
    private fetched: FetchedPage,
  ) {}

  async run(): Promise<PagingResult> {
    for (;;) {
      const page = await this.readPage();

      if (!page.isWrongGuess) {
        if (this.collector.isRepeat(page)) {
          // Asked for a number past the end, some APIs repeat their last page. A link that leads back is a fault.
          const text = 'The API sent the same page again, so paging stopped.';
          const isPastEnd = isNumberedStep(this.request.step) && (this.collector.pageCount > 1 || !page.isFull);
          return this.finish(isPastEnd ? { note: text } : { shortfall: text });
        }
        this.keep(page);
      }
      if (!page.nextStep) return this.finish({ shortfall: page.shortfall });

      const stop = await this.fetchNext(page.nextStep);
      if (stop) return this.finish(stop);
    }
  }

  private async readPage(): Promise<PageReading> {
    const { spec, operation, rule, maxPages, owner } = this.options;
    const { input, step } = this.request;
    const { response } = this.fetched;
    const page = { requestInput: input, step, headers: response.maskedHeaders, data: this.getData() };
    const question: PageQuestion = {
      operation: { mutating: operation.mutating, success: { headers: operation.success.headers } },
      inputs: findPagingInputs(spec, operation),
      rule,
      wantsSeveralPages: maxPages > 1,
      page,
      url: response.url.href,
      itemsPath: this.itemsPath,
      itemCount: this.collector.itemCount,
      firstPage: this.firstPage,
      previousData: isNumberedStep(step) ? this.collector.previousData : undefined,
    };

    const reading = await readPageOfAnySize(question, owner);
    this.itemsPath = reading.itemsPath;
    this.firstPage ??= { ...page, itemsPath: reading.itemsPath };
    return reading;
  }

  private getData(): unknown {
    const { body } = this.fetched;
    return body.kind === 'json' ? body.data : undefined;
  }

  private keep(page: PageReading): void {
    this.byteCount += this.fetched.response.bytes.length;
    const data = this.getData();
    // Many small pages make a big reply too. Each becomes text as it comes, so that a worker can join them.
    const isBig = data !== undefined && this.byteCount > MAX_SMALL_BYTES;
    this.collector.add(isBig ? JsonText.from(data) : data, page);
    this.options.onPage?.(this.collector.pageCount);
  }

  /** Fetches the next page and returns undefined, or else returns how paging ends. */
  private async fetchNext(nextStep: PageStep): Promise<PagingStop | undefined> {
    const { maxPages, maxBytes, operation, owner } = this.options;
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
      const { body, response } = fetched;
      const isBig = body.kind === 'json' && body.data instanceof JsonText;
      await runTask(PAGE_TASKS.check, { body, status: response.status, itemsPath: this.itemsPath }, owner, isBig);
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

  private async finish({ note, ...end }: PagingStop): Promise<PagingResult> {
    const data = await this.joinPages();
    return {
      response: this.fetched.response,
      body: data === undefined ? this.fetched.body : { kind: 'json', data },
      pageCount: this.collector.pageCount,
      itemsPath: this.itemsPath,
      ...end,
      note: joinNotes(note, this.collector.describeOverlap()),
    };
  }

  /** The data of all pages as one value. Undefined if there is none, as for a single page that is not JSON. */
  private async joinPages(): Promise<unknown> {
    const { pages } = this.collector;
    if (pages.length <= 1) return pages[0]?.data;

    const isBackward = asInputStep(this.request.step)?.leadsBack === true;
    const isBig = pages.some(({ data }) => data instanceof JsonText);
    return runTask(PAGE_TASKS.join, { pages, itemsPath: this.itemsPath, isBackward }, this.options.owner, isBig);
  }
}

/** Past the last page, some APIs answer 204, or 200 with no body if we guessed the page's number. */
function isEmptyEnd({ response, body }: FetchedPage, step: PageStep): boolean {
  if (body.kind !== 'empty') return false;
  return response.status === 204 || (response.status === 200 && isNumberedStep(step));
}
