const TRANSIENT_STATUSES = [408, 500, 502, 503, 504];

/** Whether the same request may succeed when it is sent again. Rate limits are not included. */
export function isTransientStatus(status: number): boolean {
  return TRANSIENT_STATUSES.includes(status);
}
