import { withValueAtPath } from '../base/json.js';
import { formatCount } from '../base/text.js';
import { joinPages } from './join-pages.js';
import { countOverlap, hashJson } from './overlap.js';
import { asInputStep, type Page, type PageStep } from './page.js';

const PAGING_HEADER_NAME = /link|next|page|cursor|continu/;

/** Collects the pages of one call. It notices pages and items that come twice. */
export class PageCollector {
  itemCount = 0;
  private readonly pages: unknown[] = [];
  private readonly seenHashes = new Set<string>();
  private previousItems: unknown[] | undefined;
  private overlapCount = 0;

  get pageCount(): number {
    return this.pages.length;
  }

  /** Remembers a page, and says whether the API has sent it before. Without this, paging could run in a circle. */
  isRepeat(page: Page, nextStep: PageStep | undefined): boolean {
    const hashes = hashPage(page, nextStep);
    if (hashes.some((hash) => this.seenHashes.has(hash))) return true;
    for (const hash of hashes) this.seenHashes.add(hash);
    return false;
  }

  add({ data, items, step }: Page, itemsPath: string[] | undefined): void {
    if (!items || !itemsPath) {
      this.pages.push(data);
      return;
    }

    // Numbered pages overlap if an item was added between two requests, or if the API filters after it counts.
    const overlap = this.previousItems && isNumberedStep(step) ? countOverlap(this.previousItems, items) : 0;
    this.pages.push(overlap > 0 ? withValueAtPath(data, itemsPath, items.slice(overlap)) : data);
    this.previousItems = items;
    this.overlapCount += overlap;
    this.itemCount += items.length - overlap;
  }

  /** The data of all pages as one value. Undefined if there is none, as for a single page that is not JSON. */
  join(itemsPath: string[] | undefined, isBackward: boolean): unknown {
    return this.pages.length === 0 ? undefined : joinPages(this.pages, itemsPath, isBackward);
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
function hashPage({ data, items, headers, step }: Page, nextStep: PageStep | undefined): string[] {
  if (isNumberedStep(step) || isNumberedStep(nextStep)) return [hashJson(items ?? [])];

  const pagingHeaders = Object.entries(headers).filter(([name]) => PAGING_HEADER_NAME.test(name));
  return [hashJson([data, pagingHeaders]), hashJson([items, nextStep ?? null])];
}
