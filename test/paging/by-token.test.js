import { expect, test } from 'vitest';
import { findNextByToken } from '../../src/paging/by-token.js';
import { integer, object, string } from '../support/specs.js';
import { createItems, createPage, formatNext } from './pages.js';

function findNext(parameters, fields, options) {
  return findNextByToken(createPage(parameters, { data: createItems(1), ...fields }, options));
}

test.each([
  [{ cursor: string }, { response_metadata: { next_cursor: 'b' } }, 'cursor=b'],
  [{ pageToken: string }, { nextPageToken: 'b' }, 'pageToken=b'],
  [{ after: string }, { pageInfo: { endCursor: 'b' } }, 'after=b'],
  [{ offset: string }, { offset: 'itr/rec' }, 'offset=itr/rec'],
  [{ offset: string }, { next_page: { offset: 'b' } }, 'offset=b'],
  [{ stream_position: string }, { next_stream_position: 7 }, 'stream_position=7'],
  [{ page: integer }, { next_page: 2 }, 'page=2'],
  [{ cursor: string }, { cursor: 'a', next_cursor: 'b' }, 'cursor=b'],
])('the input %j takes the token in %j', (parameters, fields, expected) => {
  expect(formatNext(findNext(parameters, fields))).toBe(expected);
});

test('a token that is an object goes to an input that takes an object', () => {
  const parameters = { cursor: string, ExclusiveStartKey: object({}) };
  expect(findNext(parameters, { LastEvaluatedKey: { id: 1 } })).toEqual({
    place: 'params',
    path: ['ExclusiveStartKey'],
    value: { id: 1 },
  });
});

test.each([null, '', false, 0, -1])('a next cursor of %j is the end', (value) => {
  expect(findNext({ cursor: string }, { cursor: 'a', next_cursor: value })).toBe('end');
});

test.each([
  ['a numeric offset', { offset: integer }, { offset: '20' }],
  ['a token of the previous page', { cursor: string }, { previous: { cursor: 'a' } }],
  ['a token whose only input is a credential', { token: string }, { next_token: 'b' }],
  ['an empty token beside has_more', { cursor: string }, { next_cursor: null, has_more: true }],
])('%s decides nothing', (_name, parameters, fields) => {
  expect(findNext(parameters, fields)).toBeUndefined();
});

test('the echo of a cursor is not followed', () => {
  expect(findNext({ cursor: string }, { cursor: 'a' }, { params: { cursor: 'a' } })).toBeUndefined();
});

test('an unchanged scroll id is followed until a page is empty', () => {
  const options = { params: { scroll_id: 'a' } };
  expect(formatNext(findNext({ scroll_id: string }, { _scroll_id: 'a' }, options))).toBe('scroll_id=a');
  expect(findNext({ scroll_id: string }, { _scroll_id: 'a', data: [] }, options)).toBe('end');
});
