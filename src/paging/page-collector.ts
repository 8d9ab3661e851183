import { formatCount } from '../base/text.js';
import { hashJson } from './overlap.js';
import { asInputStep, type Page, type PageStep } from './page.js';

const PAGING_HEADER_NAME = /link|next|page|cursor|continu/;

export interface PageSummary {
  /** From `hashPage`. */
  hashes: string[];
  /** Undefined if the page has no list. */
  itemCount: number | undefined;
  /** The number of items at its start that the page before had too. */
  overlap: number;
}

export interface KeptPage extends Pick<PageSummary, 'overlap'> {
  /** It may be `JsonText`. */
  data: unknown;
}

/** Collects the pages of one call. It notices pages and items that come twice. */
export class PageCollector {
  itemCount = 0;
  readonly pages: KeptPage[] = [];
  /** The data of the latest page that has a list. */
  previousData: unknown;
  private readonly seenHashes = new Set<string>();
  private overlapCount = 0;

  get pageCount(): number {
    return this.pages.length;
  }

  /** Remembers a page, and says whether the API has sent it before. Without this, paging could run in a circle. */
  isRepeat({ hashes }: PageSummary): boolean {
    if (hashes.some((hash) => this.seenHashes.has(hash))) return true;
    for (const hash of hashes) this.seenHashes.add(hash);
    return false;
  }

  add(data: unknown, { itemCount, overlap }: PageSummary): void {
    this.pages.push({ data, overlap });
    if (itemCount === undefined) return;

    this.previousData = data;
    this.overlapCount += overlap;
    this.itemCount += itemCount - overlap;
  }

  describeOverlap(): string | undefined {
    if (this.overlapCount === 0) return undefined;
    return `Pages overlapped by ${formatCount(this.overlapCount, 'item')}, kept once.`;
  }
}

/** Whether we worked out the step from numbers, and did not get it from the API. */
export function isNumberedStep(step: PageStep | undefined): boolean {
  return asInputStep(step)?.count !== undefined;
}

/** Two pages with equal items are no repeat if the API's links or tokens differ. With numbers, only the items count. */
export function hashPage({ data, items, headers, step }: Page, nextStep: PageStep | undefined): string[] {
  if (isNumberedStep(step) || isNumberedStep(nextStep)) return [hashJson(items ?? [])];

  const pagingHeaders = Object.entries(headers).filter(([name]) => PAGING_HEADER_NAME.test(name));
  return [hashJson([data, pagingHeaders]), hashJson([items, nextStep ?? null])];
}
