// Each list is tried in order, and the first level whose output fits is used. The detailed levels have low byte limits,
// so only a small schema is shown in depth.

import type { OutlineLimits } from './outline.js';

export interface DetailLevel extends OutlineLimits {
  /** The level is skipped if its output is larger than this. */
  maxBytes: number;
}

const NO_LIMIT = Number.POSITIVE_INFINITY;

/** For `params` and `body` in the overview of an operation. */
export const REQUEST_LEVELS: DetailLevel[] = [
  { maxDepth: 4, maxCommentChars: 140, maxEnumChars: 240, maxMembers: NO_LIMIT, maxBytes: 1500 },
  { maxDepth: 2, maxCommentChars: 100, maxEnumChars: 240, maxMembers: NO_LIMIT, maxBytes: 2200 },
  { maxDepth: 1, maxCommentChars: 100, maxEnumChars: 160, maxMembers: NO_LIMIT, maxBytes: 4000 },
  { maxDepth: 1, maxCommentChars: 50, maxEnumChars: 120, maxMembers: NO_LIMIT, maxBytes: 4500 },
  { maxDepth: 1, maxCommentChars: 0, maxEnumChars: 80, maxMembers: NO_LIMIT, maxBytes: NO_LIMIT },
  { maxDepth: 0.5, maxCommentChars: 0, maxEnumChars: 80, maxMembers: 80, maxBytes: NO_LIMIT },
  { maxDepth: 0.5, maxCommentChars: 0, maxEnumChars: 80, maxMembers: 40, maxBytes: NO_LIMIT },
  { maxDepth: 0.5, maxCommentChars: 0, maxEnumChars: 80, maxMembers: 20, maxBytes: NO_LIMIT },
  { maxDepth: 0.5, maxCommentChars: 0, maxEnumChars: 80, maxMembers: 8, maxBytes: NO_LIMIT },
  { maxDepth: 0.5, maxCommentChars: 0, maxEnumChars: 80, maxMembers: 3, maxBytes: NO_LIMIT },
];

/** For `returns` in the overview of an operation. */
export const RESPONSE_LEVELS: DetailLevel[] = [
  { maxDepth: 2, maxCommentChars: 0, maxEnumChars: 80, maxMembers: NO_LIMIT, maxBytes: 400 },
  { maxDepth: 1, maxCommentChars: 0, maxEnumChars: 60, maxMembers: 48, maxBytes: 720 },
  { maxDepth: 1, maxCommentChars: 0, maxEnumChars: 60, maxMembers: 32, maxBytes: 720 },
  { maxDepth: 1, maxCommentChars: 0, maxEnumChars: 60, maxMembers: 24, maxBytes: 720 },
  { maxDepth: 1, maxCommentChars: 0, maxEnumChars: 60, maxMembers: 18, maxBytes: 720 },
  { maxDepth: 1, maxCommentChars: 0, maxEnumChars: 60, maxMembers: 12, maxBytes: 720 },
  { maxDepth: 1, maxCommentChars: 0, maxEnumChars: 60, maxMembers: 6, maxBytes: 720 },
];

/** For a part that the caller asked for by its path. */
export const PART_LEVELS: DetailLevel[] = [
  { maxDepth: 4, maxCommentChars: 600, maxEnumChars: 1000, maxMembers: NO_LIMIT, maxBytes: 3000 },
  { maxDepth: 2, maxCommentChars: 200, maxEnumChars: 400, maxMembers: NO_LIMIT, maxBytes: 5000 },
  { maxDepth: 1, maxCommentChars: 200, maxEnumChars: 240, maxMembers: NO_LIMIT, maxBytes: NO_LIMIT },
];

/** For the input schema of an operation that is a tool of its own. */
export const TOOL_INPUT_LEVELS: DetailLevel[] = [
  { maxDepth: 3, maxCommentChars: 140, maxEnumChars: 400, maxMembers: NO_LIMIT, maxBytes: 8000 },
  { maxDepth: 1, maxCommentChars: 100, maxEnumChars: 240, maxMembers: NO_LIMIT, maxBytes: 8000 },
  { maxDepth: 1, maxCommentChars: 0, maxEnumChars: 120, maxMembers: NO_LIMIT, maxBytes: 8000 },
  { maxDepth: 0.5, maxCommentChars: 0, maxEnumChars: 80, maxMembers: 40, maxBytes: 8000 },
];

/** For one page of a part that is too large for one result. */
export const PAGE_LIMITS: OutlineLimits = { maxDepth: 1, maxCommentChars: 100, maxEnumChars: 160, maxMembers: 24 };

/** Folds everything that can be folded. */
export const MINIMAL_LIMITS: OutlineLimits = { maxDepth: 0, maxCommentChars: 0, maxEnumChars: 0, maxMembers: 0 };
