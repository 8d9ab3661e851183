import type { ApiResponse } from '../upstream/retries.js';

const MAX_HEADER_LENGTH = 2000;
/** Headers that a caller may need for its next call. All others only cost tokens. */
const USEFUL_HEADER =
  /^(?:etag|(?:operation-)?location|retry-after|(?:x-)?rate-?limit(?:-remaining|-reset)?|x-total-count|content-range|deprecation|sunset)$/;
/** For HEAD and OPTIONS, these headers are the answer. */
const ANSWER_HEADERS = ['content-type', 'content-length', 'last-modified', 'allow'];

/** The headers that a reply shows, or undefined if there are none. */
export function pickUsefulHeaders(response: ApiResponse, method: string): Record<string, string> | undefined {
  const asksForHeaders = method === 'HEAD' || method === 'OPTIONS';
  const isUseful = (name: string) => USEFUL_HEADER.test(name) || (asksForHeaders && ANSWER_HEADERS.includes(name));

  const useful = Object.entries(response.maskedHeaders).filter(([name]) => isUseful(name));
  if (useful.length === 0) return undefined;
  return Object.fromEntries(useful.map(([name, value]) => [name, value.slice(0, MAX_HEADER_LENGTH)]));
}
