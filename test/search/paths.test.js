import { expect, test } from 'vitest';
import { getFamilyKey, getFixedSegments, getPathDepth } from '../../src/search/paths.js';

test.each([
  ['/v1/users/{id}/keys', ['users', 'keys']],
  ['/rest/api/3/issue', ['issue']],
  ['/Accounts/{AccountSid}/Messages.json', ['Accounts', 'Messages']],
  ['/chat.postMessage', ['chat', 'postMessage']],
  ['/jobs/{id}:cancel', ['jobs', 'cancel']],
  ['/me/manager/$ref', ['me', 'manager']],
  ["/me/microsoft.graph.search(q='{q}')", ['me', 'search']],
  ['/', []],
])('the fixed segments of %s are %j', (path, segments) => {
  expect(getFixedSegments(path)).toEqual(segments);
});

test.each([
  ['/me/messages', 'GET /messages'],
  ['/me/messages/{id}', 'GET /messages/{}'],
  ['/users/{user}/messages/{message}', 'GET /messages/{}'],
  ['/me/messages/$count', 'GET /messages/$count'],
  ['/me/messages/', 'GET /messages/'],
  ['/{owner}/{name}', 'GET /{}/{}'],
])('the family key of GET %s is %s', (path, key) => {
  expect(getFamilyKey({ method: 'GET', path })).toBe(key);
});

test.each([
  ['/users', 1],
  ['/users/{id}/manager', 3],
  ['/users/{id}/manager/$ref', 3],
])('the depth of %s is %i', (path, depth) => {
  expect(getPathDepth({ path })).toBe(depth);
});
