const TRANSIENT_STATUSES = [408, 500, 502, 503, 504];

/** HTTP header names are case-insensitive, so every map of headers has its names in lower case. */
export function lowerCaseNames(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

export function isSuccessStatus(status: number): boolean {
  return status >= 200 && status < 300;
}

/** Whether the same request may succeed when it is sent again. Rate limits are not included. */
export function isTransientStatus(status: number): boolean {
  return TRANSIENT_STATUSES.includes(status);
}
