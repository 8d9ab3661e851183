const DATA_URL_PREFIX = /^data:[^,]*;base64,/;
/** Both alphabets of RFC 4648 are accepted: the standard one and the one for URLs. */
const NOT_BASE64 = /[^\w+/-]/;

/** Returns undefined if the text is not base64. `Buffer.from` alone would silently skip the wrong characters. */
export function tryDecodeBase64(text: string): Buffer | undefined {
  const digits = text
    .replace(DATA_URL_PREFIX, '')
    .replace(/\s+/g, '')
    .replace(/={1,2}$/, '');
  const hasImpossibleLength = digits.length % 4 === 1;
  return NOT_BASE64.test(digits) || hasImpossibleLength ? undefined : Buffer.from(digits, 'base64');
}
