import { sha256 } from '../../base/hash.js';
import { own } from '../../base/json.js';
import type { Operation } from '../../catalog/operation.js';
import type { RequestInput } from '../../request/build.js';
import type { PagingInput, Target } from './inputs.js';
import type { Marker } from './markers.js';

export interface InputStep extends Target {
  value: unknown;
  /** For page and offset numbers: the size of a full page, and the number of the first. */
  count?: { size: number; first: number };
  /** Where it is not known whether pages count from 0 or 1: the marks of the items that this step may only repeat. */
  mayRepeat?: string[];
  /** Whether its items come before those of the page that led to it. */
  leadsBack?: boolean;
}

/** How to ask for the next page: at a link, or with one input changed. */
export type Step = { link: string } | InputStep;

/** A page, with all that may tell of the next. */
export interface Page {
  operation: Operation;
  inputs: PagingInput[];
  given: RequestInput;
  /** How this page was reached. */
  via?: Step;
  headers: Record<string, string>;
  data: unknown;
  /** Undefined where it has no list. */
  list?: unknown[];
  markers: Marker[];
  /** Whether it says outright that there is more, or that there is none. */
  more?: boolean;
}

/** A way of paging either finds the next step, knows that this page is the last, or does not apply. */
export type Finding = Step | 'end' | undefined;

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === '' || value === false;
}

export function stepTo({ place, path }: Target, value: unknown): InputStep {
  return { place, path, value };
}

export function hashOf(list: unknown[]): string {
  return sha256(JSON.stringify(list));
}

/** Tells an item from others, though it may change between two requests. */
export function markOf(item: unknown): string {
  return hashOf([own(item, 'id') ?? item]).slice(0, 12);
}

/** Whether a guess led to the page before. An item may have come or gone in between. */
export function repeatsByGuess({ via, list = [] }: Page): boolean {
  const before = new Set(via && 'mayRepeat' in via ? via.mayRepeat : []);
  return before.size > 0 && list.filter((item) => before.has(markOf(item))).length > list.length / 2;
}
