import type { Operation } from '../catalog/operation.js';
import type { RequestInput } from '../request/build.js';
import type { Marker } from './markers.js';
import type { PageFingerprint } from './overlap.js';
import type { InputLocation, PagingInput } from './paging-inputs.js';

/** The next page is at a URL that the API gave. */
export interface LinkStep {
  link: string;
}

/** The next page is the same request with one input changed. */
export interface InputStep extends InputLocation {
  value: unknown;
  /** Set when paging by numbers: the size of a full page, and the number of the first page or item. */
  count?: { size: number; first: number };
  /**
   * Set when it is not known whether pages count from 0 or 1. It is the page before this step.
   * If the step returns that page again, they count from 1.
   */
  mayRepeat?: PageFingerprint;
  /** Whether the items of the next page come before those of this one. */
  leadsBack?: boolean;
}

/** How to ask for the next page. A `more.cursor` stands for one of these. */
export type PageStep = LinkStep | InputStep;

/** What a paging style finds: the next step, `end` if this page is the last, or undefined if the style does not apply. */
export type NextPage = PageStep | 'end' | undefined;

/** A fetched page, with everything that can help to find the next one. */
export interface Page {
  operation: Pick<Operation, 'mutating'> & { success: Pick<Operation['success'], 'headers'> };
  /** The operation's inputs that paging could use. */
  inputs: PagingInput[];
  /** The values that this page was requested with. */
  requestInput: RequestInput;
  /** The step that led to this page. Undefined for the page that the caller asked for. */
  step?: PageStep;
  headers: Record<string, string>;
  data: unknown;
  /** Undefined if the page has no list. */
  items?: unknown[];
  markers: Marker[];
  /** Set only if the page says so itself, as with Stripe's `has_more`. */
  hasMore?: boolean;
}

/** APIs mark the lack of a next page with any of these values. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === '' || value === false;
}

export function createStep({ place, path }: InputLocation, value: unknown): InputStep {
  return { place, path, value };
}

export function isLinkStep(step: PageStep | undefined): step is LinkStep {
  return step !== undefined && 'link' in step;
}

export function asInputStep(step: PageStep | undefined): InputStep | undefined {
  return isLinkStep(step) ? undefined : step;
}
