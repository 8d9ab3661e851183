import type { HttpRequest } from '../request/build.js';

/** W3C Trace Context, section 3.2: the version, the trace id, the parent id, the flags, and what later versions add. */
const TRACEPARENT = /^([\da-f]{2})-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})(-.*)?$/;
const ONLY_ZEROS = /^0+$/;
const KNOWN_VERSION = '00';
const INVALID_VERSION = 'ff';

/** Returns undefined for a value that is not valid. Of a later version, it keeps only the fields that version 00 has. */
export function parseTraceparent(value: unknown): string | undefined {
  const match = typeof value === 'string' ? TRACEPARENT.exec(value) : null;
  if (!match) return undefined;

  const [, version, traceId = '', parentId = '', flags, rest] = match;
  if (version === INVALID_VERSION || (version === KNOWN_VERSION && rest)) return undefined;
  if (ONLY_ZEROS.test(traceId) || ONLY_ZEROS.test(parentId)) return undefined;
  return `${KNOWN_VERSION}-${traceId}-${parentId}-${flags}`;
}

/** It is added only for sending, because a preview and its confirmation may belong to different traces. A parameter wins. */
export function addTraceparent(request: HttpRequest, traceparent: string | undefined): HttpRequest {
  return traceparent ? { ...request, headers: { traceparent, ...request.headers } } : request;
}
