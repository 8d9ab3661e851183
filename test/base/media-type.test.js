import { expect, test } from 'vitest';
import { getMediaKind, matchesMediaRange } from '../../src/base/media-type.js';

test.each([
  ['Application/JSON; charset=utf-8', 'json'],
  ['application/problem+json', 'json'],
  ['text/json', 'json'],
  ['application/x-amz-json-1.1', 'json'],
  ['application/x-www-form-urlencoded', 'form'],
  ['multipart/form-data; boundary=x', 'multipart'],
  ['text/html', 'text'],
  ['image/svg+xml', 'text'],
  ['application/x-ndjson', 'text'],
  ['application/json-seq', 'text'],
  ['application/pdf', 'binary'],
  ['', 'binary'],
])('%j is %s', (mediaType, expected) => {
  expect(getMediaKind(mediaType)).toBe(expected);
});

test.each([
  ['*/*', 'image/png', true],
  ['image/*', 'IMAGE/png', true],
  ['image/*', 'text/plain', false],
  ['application/*+json', 'application/hal+json', true],
  ['application/*+json', 'application/xml', false],
  ['text/plain; charset=utf-8', 'text/plain', true],
  ['application/json', 'application/json-seq', false],
])('%s covers %s: %s', (declared, concrete, expected) => {
  expect(matchesMediaRange(declared, concrete)).toBe(expected);
});
