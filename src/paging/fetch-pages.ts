import { MASK } from '../auth/secrets.js';
import { getErrorMessage, ScoutError } from '../base/errors.js';
import { asArray, getAtPath, withValueAtPath } from '../base/json.js';
import { parseUrl } from '../base/paths.js';
import { formatCount, truncate } from '../base/text.js';
import { atStep } from '../call/next-request.js';
import type { Prepared } from '../call/prepare.js';
import type { Content } from '../reply/decode.js';
import type { Answer } from '../upstream/send.js';
import { checkIsPage } from './failed-page.js';
import { itemsPath, joinPages } from './lists.js';
import { markersOf, saysMore } from './markers.js';
import { nextStep } from './next-page.js';
import { hashOf, overlapWith, repeats } from './overlap.js';
import type { Finding, Page, Step } from './page.js';
import { findPagingInputs } from './paging-inputs.js';
import type { PagingRule } from './rule.js';
import { shortfallNote } from './shortfall.js';

const PAGING_HEADER = /link|next|page|cursor|continu/;

interface Received {
  answer: Answer;
  content: Content;
}

export interface Fetched extends Received {
  pages: number;
  /** The way to the first page that was not fetched. */
  next?: Step;
  note?: string;
}

export interface Paging {
  most: number;
  mostBytes: number;
  /** How the first page was reached, if by a cursor. */
  via?: Step;
  fetch: (page: Prepared) => Promise<Received>;
  onPage?: (count: number) => void;
}

/** Fetches pages until there are enough or no more. After the first, a failure only stops it early. */
export async function fetchPages(first: Prepared, paging: Paging): Promise<Fetched> {
  return new Pager(first, paging, await paging.fetch(first)).run();
}

function isCounted(...steps: (Step | undefined)[]): boolean {
  return steps.some((step) => step && 'count' in step);
}

function repeatsByGuess({ via, list = [] }: Page): boolean {
  return via !== undefined && 'path' in via && via.mayRepeat !== undefined && repeats(via.mayRepeat, list);
}

class Pager {
  private readonly pages: unknown[] = [];
  private readonly seen = new Set<string>();
  private readonly rule: PagingRule | undefined;
  private via: Step | undefined;
  private items: string[] | undefined;
  private before: unknown[] | undefined;
  private doubled = 0;
  private itemCount = 0;
  private bytes = 0;

  constructor(
    private current: Prepared,
    private readonly paging: Paging,
    private last: Received,
  ) {
    const { policy } = current.api;
    this.rule = policy.paging.get(current.operation.id) ?? policy.paging.get('*');
    this.via = paging.via;
  }

  async run(): Promise<Fetched> {
    const first = this.read();
    for (let page = first; ; page = this.read()) {
      const found = this.stepAfter(page);
      const next = found === 'end' ? undefined : found;
      const ending = this.keep(page, next) ?? (next && (await this.advance(next)));
      if (ending) return ending;
      if (next) continue;
      const isLost = found === undefined && this.paging.most > 1;
      return this.ended(undefined, shortfallNote({ first, last: page, itemCount: this.itemCount, isLost }));
    }
  }

  private read(): Page {
    const { api, operation, input } = this.current;
    const { answer, content } = this.last;
    const data = content.kind === 'json' ? content.data : undefined;
    this.items ??= itemsPath(data, this.rule?.items);
    const markers = markersOf(data, answer.maskedHeaders);
    const list = this.items && asArray(getAtPath(data, this.items));
    return {
      operation,
      inputs: findPagingInputs(api.catalog.spec, operation),
      given: input,
      via: this.via,
      headers: answer.maskedHeaders,
      data,
      list,
      markers,
      more: saysMore(markers),
    };
  }

  private stepAfter(page: Page): Finding {
    const { via, operation } = page;
    if (via && 'count' in via && via.count && repeatsByGuess(page))
      return { place: via.place, path: via.path, value: 2, count: { ...via.count, first: 1 } };
    const step = nextStep(page, this.rule);
    // A write is repeated for its next page only by a caller who confirms that.
    if (!step || step === 'end' || !('link' in step)) return operation.mutating && !page.list ? undefined : step;
    const url = operation.mutating ? undefined : parseUrl(step.link, this.last.answer.url);
    if (!url) return undefined;
    url.username = url.password = url.hash = '';
    // A link may echo a credential, which is added anew to each request.
    url.search = url.search
      .slice(1)
      .split('&')
      .filter((pair) => !pair.endsWith(`=${MASK}`))
      .join('&');
    return { link: url.href };
  }

  /** Ends the paging if the API has begun to repeat itself. Equal pages are fine as long as their links or tokens differ. */
  private keep(page: Page, next: Step | undefined): Fetched | undefined {
    if (repeatsByGuess(page)) return undefined;
    if (this.paging.most > 1) {
      const marks = isCounted(page.via, next)
        ? [hashOf(page.list ?? [])]
        : [
            hashOf([page.data, Object.entries(page.headers).filter(([name]) => PAGING_HEADER.test(name))]),
            hashOf([page.list, next ?? null]),
          ];
      if (marks.some((mark) => this.seen.has(mark)))
        return this.ended(undefined, 'The API sent the same page again, so paging stopped.');
      for (const mark of marks) this.seen.add(mark);
    }
    const fresh = this.freshItems(page);
    this.pages.push(this.items && fresh !== page.list ? withValueAtPath(page.data, this.items, fresh) : page.data);
    this.itemCount += fresh?.length ?? 0;
    this.bytes += this.last.answer.bytes.length;
    this.paging.onPage?.(this.pages.length);
    return undefined;
  }

  /** Counted pages overlap where an item was added meanwhile, or where the API leaves some out after counting. */
  private freshItems({ list }: Page): unknown[] | undefined {
    if (!list) return undefined;
    const overlap = this.before && isCounted(this.via) ? overlapWith(this.before, list) : 0;
    this.before = list;
    this.doubled += overlap;
    return overlap > 0 ? list.slice(overlap) : list;
  }

  private async advance(next: Step): Promise<Fetched | undefined> {
    const { most, mostBytes, fetch } = this.paging;
    const count = this.pages.length;
    try {
      this.current = atStep(this.current, next);
    } catch (error) {
      return this.ended(
        undefined,
        `This is not everything: the next page cannot be fetched. ${getErrorMessage(error)}`,
      );
    }
    const canJoin = this.items !== undefined || (this.last.content.kind === 'json' && !this.last.answer.headers.link);
    if (count >= most || !canJoin || this.current.operation.mutating) return this.ended(next);
    if (this.bytes >= mostBytes)
      return this.ended(next, `Stopped after ${formatCount(count, 'page')}, at the limit on the size of a reply.`);
    try {
      const following = await fetch(this.current);
      const { status } = following.answer;
      if (following.content.kind === 'empty' && (status === 204 || (status === 200 && isCounted(next))))
        return this.ended();
      checkIsPage(following.content, status, this.items);
      [this.last, this.via] = [following, next];
      return undefined;
    } catch (error) {
      if (!(error instanceof ScoutError) || error.code === 'cancelled') throw error;
      return this.ended(
        next,
        `Page ${count + 1} failed (${error.code}), so the data is that of ${formatCount(count, 'page')}. ${truncate(error.message, 200)}`,
      );
    }
  }

  private ended(next?: Step, note?: string): Fetched {
    const { pages, items, last, via } = this;
    const isBackward = via !== undefined && 'path' in via && via.leadsBack === true;
    const content =
      pages.length > 1 || (pages[0] !== undefined && last.content.kind === 'json')
        ? { kind: 'json' as const, data: joinPages(pages, items, isBackward) }
        : last.content;
    const doubled = this.doubled > 0 && `Pages overlapped by ${formatCount(this.doubled, 'item')}, kept once.`;
    return { answer: last.answer, content, pages: pages.length, next, note: [note, doubled].filter(Boolean).join(' ') };
  }
}
