import { messageOf, ScoutError } from '../../base/errors.js';
import { asArray, own, valueAt } from '../../base/json.js';
import { parseUrl } from '../../base/paths.js';
import { clip, counted, numeral } from '../../base/text.js';
import { MASK } from '../../upstream/secrets.js';
import type { Answer } from '../../upstream/send.js';
import type { Content } from '../decode-reply.js';
import type { Prepared } from '../prepare.js';
import { atStep } from './at-step.js';
import { givenValue, pagingInputs, ROLES } from './inputs.js';
import { itemsPath, joinPages } from './lists.js';
import { markersOf, numberTold, saysMore, TOTAL } from './markers.js';
import { nextStep } from './next-page.js';
import { hashOf, type Page, type Step } from './page.js';
import type { PagingRule } from './rule.js';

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

class Pager {
  private readonly pages: unknown[] = [];
  private readonly seen = new Set<string>();
  private readonly rule: PagingRule | undefined;
  private via: Step | undefined;
  private items: string[] | undefined;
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
    for (;;) {
      const page = this.read();
      const next = this.stepAfter(page);
      const ending =
        this.keep(page, next) ?? (next ? await this.advance(next) : this.ended(undefined, unreachedNote(page)));
      if (ending) return ending;
    }
  }

  private read(): Page {
    const { api, operation, input } = this.current;
    const { answer, content } = this.last;
    const data = content.kind === 'json' ? content.data : undefined;
    this.items ??= itemsPath(data, this.rule?.items);
    const markers = markersOf(data, answer.maskedHeaders);
    const list = this.items && asArray(valueAt(data, this.items));
    return {
      operation,
      inputs: pagingInputs(api.catalog.spec, operation),
      given: input,
      via: this.via,
      headers: answer.maskedHeaders,
      data,
      list,
      markers,
      more: saysMore(markers),
    };
  }

  private repeatsByGuess({ via, list }: Page): boolean {
    return via !== undefined && 'mayRepeat' in via && via.mayRepeat === hashOf(list ?? []);
  }

  private stepAfter(page: Page): Step | undefined {
    const { via, operation } = page;
    if (via && 'count' in via && via.count && this.repeatsByGuess(page))
      return { place: via.place, path: via.path, value: 2, count: { ...via.count, first: 1 } };
    const step = nextStep(page, this.rule);
    // A write is repeated for its next page only by a caller who confirms that.
    if (!step || !('link' in step)) return operation.mutating && !page.list ? undefined : step;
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
    if (this.repeatsByGuess(page)) return undefined;
    if (this.paging.most > 1) {
      const isCounted = [page.via, next].some((step) => step && 'count' in step);
      const marks = isCounted
        ? [hashOf(page.list ?? [])]
        : [
            hashOf([page.data, Object.entries(page.headers).filter(([name]) => PAGING_HEADER.test(name))]),
            hashOf([page.list, next ?? null]),
          ];
      if (marks.some((mark) => this.seen.has(mark)))
        return this.ended(undefined, 'The API sent the same page again, so paging stopped.');
      for (const mark of marks) this.seen.add(mark);
    }
    this.pages.push(page.data);
    this.bytes += this.last.answer.bytes.length;
    this.paging.onPage?.(this.pages.length);
    return undefined;
  }

  private async advance(next: Step): Promise<Fetched | undefined> {
    const { most, mostBytes, fetch } = this.paging;
    const count = this.pages.length;
    try {
      this.current = atStep(this.current, next);
    } catch (error) {
      return this.ended(undefined, `This is not everything: the next page cannot be fetched. ${messageOf(error)}`);
    }
    const canJoin = this.items !== undefined || (this.last.content.kind === 'json' && !this.last.answer.headers.link);
    if (count >= most || !canJoin || this.current.operation.mutating) return this.ended(next);
    if (this.bytes >= mostBytes)
      return this.ended(next, `Stopped after ${counted(count, 'page')}, at the limit on the size of a reply.`);
    try {
      const following = await fetch(this.current);
      if (following.content.kind === 'empty') return this.ended();
      this.checkIsPage(following.content);
      [this.last, this.via] = [following, next];
      return undefined;
    } catch (error) {
      if (!(error instanceof ScoutError) || error.code === 'cancelled') throw error;
      return this.ended(
        next,
        `Page ${count + 1} failed (${error.code}), so the data is that of ${counted(count, 'page')}. ${clip(error.message, 200)}`,
      );
    }
  }

  /** An error that comes with a 200 must not pass for the end. */
  private checkIsPage(content: Content): void {
    if (content.kind !== 'json') throw new ScoutError('upstream_error', 'It is not JSON.');
    const error = own(content.data, 'error') ?? own(content.data, 'errors');
    if (error && this.items && !Array.isArray(valueAt(content.data, this.items)))
      throw new ScoutError('upstream_error', `It has no list, but: ${JSON.stringify(error)}`);
  }

  private ended(next?: Step, note?: string): Fetched {
    const { pages, items, last } = this;
    const content =
      pages.length > 1 || (pages[0] !== undefined && last.content.kind === 'json')
        ? { kind: 'json' as const, data: joinPages(pages, items) }
        : last.content;
    return { answer: last.answer, content, pages: pages.length, next, note };
  }
}

/** For a list that is known to go on, though no way to its next page was found. */
function unreachedNote({ list, more, markers, via, inputs, given, operation }: Page): string | undefined {
  if (!list || operation.mutating) return undefined;
  if (more) return 'The API says that there is more, but not how to get it. See its parameters.';
  const isLater =
    via !== undefined ||
    inputs.some(
      (input) =>
        (ROLES.token.test(input.name) || ROLES.offset.test(input.name)) && givenValue(given, input) !== undefined,
    );
  const total = numberTold(markers, TOTAL) ?? 0;
  return more === undefined && !isLater && list.length > 0 && total > list.length
    ? `This has ${numeral(list.length)} of ${counted(total, 'item')}, and shows no way to the rest.`
    : undefined;
}
