import { describe, expect, test } from 'vitest';
import { encodeBody } from '../../src/request/body.js';
import { Upload } from '../../src/request/upload.js';

const FORM = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data';
const FILE = new Upload(Buffer.from('hi'), 'a".txt', undefined);

function encode(contentType, value, { encoding = {}, text } = {}) {
  return encodeBody({ media: { encoding }, contentType, value, text });
}

test.each([
  ['application/json', { id: 9007199254740993n, file: FILE }, '{"id":9007199254740993,"file":"aGk="}'],
  ['application/json', 'plain', '"plain"'],
  ['text/plain', 'plain', 'plain'],
  ['application/octet-stream', FILE, 'hi'],
])('%s: %o', (contentType, value, expected) => {
  expect(encode(contentType, value).bytes.toString()).toBe(expected);
});

test.each([
  ['{ "a" : 1.5 }', { a: 1.5 }],
  ['{"\\u0061":1.5}', { a: 1.5 }],
  ['{"a":1.50}', '{"a":1.50}'],
  ['{"a":0,"a":1.5}', '{"a":0,"a":1.5}'],
])('the JSON text %s is sent unchanged, and previewed as %j', (text, expectedPreview) => {
  const encoded = encode('application/json', { a: 1.5 }, { text });
  expect(encoded.bytes.toString()).toBe(text);
  expect(encoded.preview).toEqual(expectedPreview);
});

test.each([
  ['utf-8', 'é', 'c3a9'],
  ['"ISO-8859-1"', 'é', 'e9'],
  ['utf-16', 'é', 'feff00e9'],
  ['utf-16be', 'é', '00e9'],
  ['utf-16le', 'é', 'e900'],
  ['shift_jis', 'a', '61'],
])('charset=%s: %s', (charset, text, hex) => {
  expect(encode(`text/plain; charset=${charset}`, text).bytes.toString('hex')).toBe(hex);
});

test.each([
  ['text/plain; charset=iso-8859-1', '€', 'Pass content_type "text/plain; charset=utf-8".'],
  ['application/xml', { a: 1 }, 'Pass text in body_text.'],
  [FORM, [1], 'Pass an object in body.'],
  [MULTIPART, 'text', 'Pass an object in body.'],
])('%s cannot be made from %j', (contentType, value, hint) => {
  expect(() => encode(contentType, value)).toThrow(expect.objectContaining({ code: 'invalid_arguments', hint }));
});

test.each([
  [{ a: ['x y', '+'] }, {}, 'a=x+y&a=%2B'],
  [{ a: { b: 1 } }, {}, 'a=%7B%22b%22%3A1%7D'],
  [{ a: [1, 2] }, { a: { explode: false } }, 'a=1,2'],
  [{ a: '/b' }, { a: { allowReserved: true } }, 'a=/b'],
  [{ a: [1] }, { a: { contentType: 'application/json' } }, 'a=%5B1%5D'],
  [{ a: '[1]' }, { a: { contentType: 'application/json' } }, 'a=%5B1%5D'],
  [{ a: { b: 1 }, c: { d: 2 } }, { a: { style: 'deepObject' } }, 'a[b]=1&c[d]=2'],
])('the form %j with the encoding %j', (value, encoding, expected) => {
  expect(encode(FORM, value, { encoding }).bytes.toString()).toBe(expected);
});

describe('multipart', () => {
  test('has one part for each value, with the files last', () => {
    const { contentType, bytes } = encode(MULTIPART, { file: FILE, tag: ['x'], meta: { a: 1 } });
    const [, boundary] = contentType.split('; boundary=');

    expect(bytes.toString().split('\r\n')).toEqual([
      `--${boundary}`,
      'Content-Disposition: form-data; name="tag"',
      '',
      'x',
      `--${boundary}`,
      'Content-Disposition: form-data; name="meta"',
      'Content-Type: application/json',
      '',
      '{"a":1}',
      `--${boundary}`,
      'Content-Disposition: form-data; name="file"; filename="a%22.txt"',
      'Content-Type: application/octet-stream',
      '',
      'hi',
      `--${boundary}--`,
      '',
    ]);
  });

  test.each([
    ['image/png, image/jpeg', 'image/png'],
    ['image/*', 'application/octet-stream'],
  ])('a file without a type, declared as %j, is sent as %s', (contentType, sent) => {
    const { bytes } = encode(MULTIPART, { file: FILE }, { encoding: { file: { contentType } } });
    expect(bytes.toString()).toContain(`Content-Type: ${sent}\r\n`);
  });

  test('has a boundary that depends only on the content', () => {
    const { contentType } = encode(MULTIPART, { a: '1', b: '2' });
    expect(encode(MULTIPART, { b: '2', a: '1' }).contentType).toBe(contentType);
    expect(encode(MULTIPART, { a: '1', b: '3' }).contentType).not.toBe(contentType);
  });
});
