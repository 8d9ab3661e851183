import { isAscii, isUtf8 } from 'node:buffer';

// Node 20's TextDecoder reads this range of Windows-1252 as control characters.
const WINDOWS_1252_FROM_0X80 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

function markedEncoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // UTF-16 without a mark: a document starts with ASCII, so every other byte is zero.
  if (bytes[0] && bytes[1] === 0 && bytes[2] && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0 && bytes[3]) return 'utf-16be';
  return undefined;
}

function decoderFor(label: string | undefined) {
  try {
    return label === undefined ? undefined : new TextDecoder(label);
  } catch {
    return undefined;
  }
}

/** Bytes as text: by their mark, else the declared charset, else as UTF-8 if they are that, else as Windows-1252. */
export function decodeText(bytes: Buffer, charset?: string): string {
  const marked = markedEncoding(bytes);
  const decoder = decoderFor(marked ?? charset);
  if (decoder && (marked || !['utf-8', 'windows-1252'].includes(decoder.encoding))) return decoder.decode(bytes);
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (isUtf8(bytes) || isMostlyUtf8(bytes)) return bytes.toString('utf8');
  return bytes
    .toString('latin1')
    .replace(/[\u0080-\u009f]/g, (character) => WINDOWS_1252_FROM_0X80.charAt(character.charCodeAt(0) - 0x80));
}

/** One damaged or cut character must not turn all the others into mojibake. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const foreign = bytes.toString('utf8').replace(/\p{ASCII}+/gu, '');
  return foreign.replaceAll('\ufffd', '').length > foreign.length / 2;
}
