import { tryDecodeUri } from '../base/paths.js';
import type { ApiResponse } from '../upstream/retries.js';

const NON_ASCII = /\P{ASCII}+/gu;
/** A type and its `name=value` parameters (RFC 6266, section 4.1). The parser accepts any text, so it cannot tell. */
const WELL_FORMED_HEADER = /^[\w-]+(?:\s*;\s*[\w*-]+\s*=\s*(?:[\w!#$%&'*+.^`|~-]+|"(?:[^"\\]|\\.)*"))*$/;
const FILE_EXTENSION = /\.\w+$/;

/**
 * The name for a download: the one in Content-Disposition, or the URL's path if that header is missing or unreadable.
 * It is empty if a valid header names no file. It is not yet safe to use as a path.
 */
export async function findSuggestedName({ headers, url }: Pick<ApiResponse, 'headers' | 'url'>): Promise<string> {
  const { parse } = await import('content-disposition');
  // Servers send raw UTF-8 and percent escapes in file names. Escaping the first lets one step decode both.
  const header = (headers['content-disposition'] ?? '').replace(NON_ASCII, encodeURIComponent);
  const { filename = '', 'filename*': encodedName } = parse(header).parameters;

  const failedToDecode = encodedName !== undefined && filename === '';
  const isValid = WELL_FORMED_HEADER.test(header) && !failedToDecode;
  // A malformed header may still hold a good name, as in `filename=my report.pdf`.
  const isUsable = isValid || FILE_EXTENSION.test(filename);
  return tryDecodeUri(isUsable ? filename : url.pathname);
}
