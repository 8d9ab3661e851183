/** HTTP header names are case-insensitive, so every map of headers has its names in lower case. */
export function lowerCaseNames(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

export function isSuccessStatus(status: number): boolean {
  return status >= 200 && status < 300;
}
