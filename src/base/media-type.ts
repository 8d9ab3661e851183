export type MediaKind = 'json' | 'form' | 'multipart' | 'text' | 'binary';

/** A media type without its parameters. */
export function stripMediaTypeParameters(mediaType: string): string {
  return (mediaType.split(';')[0] ?? '').trim().toLowerCase();
}

export function getMediaKind(mediaType: string): MediaKind {
  const type = stripMediaTypeParameters(mediaType);
  if (/[/+]json$/.test(type)) return 'json';
  if (type === 'application/x-www-form-urlencoded') return 'form';
  if (type.startsWith('multipart/')) return 'multipart';
  if (/^text\/|[/+](?:x-)?(?:xml|yaml|ndjson|jsonl|json-seq|graphql|javascript|sql|csv|jwt)$/.test(type)) return 'text';
  // Such as application/x-amz-json-1.1.
  return /\bjson\b/.test(type) ? 'json' : 'binary';
}

/** Whether a declared type, which may be a range such as `image/*`, covers a concrete one. */
export function matchesMediaRange(declared: string, given: string): boolean {
  const [before = '', after] = stripMediaTypeParameters(declared).split('*');
  const type = stripMediaTypeParameters(given);
  if (after === undefined) return before === type;
  return before === '' || (type.startsWith(before) && type.endsWith(after));
}
