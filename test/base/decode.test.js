import { expect, test } from 'vitest';
import { decodeText } from '../../src/base/decode.js';

test.each([
  ['UTF-8', '61c3a9', undefined, 'aé'],
  ['UTF-8 with a byte order mark', 'efbbbf61', undefined, 'a'],
  ['UTF-16LE with a mark', 'fffe6100e900', undefined, 'aé'],
  ['UTF-16BE with a mark', 'feff006100e9', undefined, 'aé'],
  ['UTF-16LE without a mark', '61006200', undefined, 'ab'],
  ['UTF-16BE without a mark', '00610062', undefined, 'ab'],
  ['Windows-1252', '80209361e994', undefined, '€ “aé”'],
  ['a declared charset', '82a0', 'shift_jis', 'あ'],
  ['a mark before the declared charset', 'efbbbfc3a9', 'shift_jis', 'é'],
  ['UTF-8 that is declared as Latin-1', 'c3a9', 'iso-8859-1', 'é'],
  ['Latin-1 that is declared as UTF-8', '61e9', 'utf-8', 'aé'],
  ['an unknown charset', 'c3a9', 'no-such-charset', 'é'],
  ['UTF-8 that is cut inside a character', 'c3a9c3a9c3', undefined, 'éé\ufffd'],
  ['no bytes', '', undefined, ''],
])('decodes %s', (_case, hex, charset, expected) => {
  expect(decodeText(Buffer.from(hex, 'hex'), charset)).toBe(expected);
});
