import type { Operation } from '../catalog/operation.js';
import type { RequestInput } from '../request/build.js';
import type { Marker } from './markers.js';
import type { Fingerprint } from './overlap.js';
import type { InputLocation, PagingInput } from './paging-inputs.js';

export interface InputStep extends InputLocation {
  value: unknown;
  /** For page and offset numbers: the size of a full page, and the number of the first. */
  count?: { size: number; first: number };
  /** Where it is not known whether pages count from 0 or 1: the page that this step may only repeat. */
  mayRepeat?: Fingerprint;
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

export function stepTo({ place, path }: InputLocation, value: unknown): InputStep {
  return { place, path, value };
}
