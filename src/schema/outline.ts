// A schema is shown in two steps. `buildOutline` chooses what to show, and a printer writes that outline in its format.
// An inner part that is left out is "folded": the result lists its path, so that the caller can ask for it.

import type { Shape } from './shape.js';

/** The part of a schema that will be shown. The printers add no fields, alternatives or values to it. */
export interface Outline {
  shape: Shape;
  /** The start of the description. */
  comment: string;
  /** Whether the whole inside of this object, array or union is left out. */
  isFolded: boolean;
  fields: OutlineField[];
  alternatives: Outline[];
  tupleItems: Outline[];
  items?: Outline;
  mapValues?: Outline;
  allowedValues?: unknown[];
  /** How many members or allowed values are left out. */
  omittedCount: number;
}

export interface OutlineField {
  name: string;
  isRequired: boolean;
  outline: Outline;
}

/** How much of a schema to show. */
export interface OutlineLimits {
  /** Levels of nested objects. A required field of a request counts as half a level. */
  maxDepth: number;
  /** For each description. */
  maxCommentChars: number;
  /** For each list of allowed values. */
  maxEnumChars: number;
  /** For each object, union or tuple. A member is a field, an alternative or an item of a tuple. */
  maxMembers: number;
}

/** A request hides `readOnly` fields, and a response hides `writeOnly` fields. */
export type SchemaDirection = 'request' | 'response';

/** A range of the top-level members or allowed values of a schema. */
export interface MemberRange {
  start: number;
  count: number;
}
