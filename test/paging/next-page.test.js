import { expect, test } from 'vitest';
import { findNextPage } from '../../src/paging/next-page.js';
import { integer, string } from '../support/specs.js';
import { createItems, createPage, formatNext } from './pages.js';

const INPUTS = { cursor: string, starting_after: string, page: { ...integer, default: 1 } };
const WITH_LINK_HEADER = { headers: { link: '</header>; rel=next' } };

function findNext(fields, options, rule) {
  return findNextPage(createPage(INPUTS, { data: createItems(1, 2), ...fields }, options), rule);
}

test.each([
  ['a Link header comes before has_more', { has_more: false }, WITH_LINK_HEADER, '/header'],
  ['has_more comes before a link field', { has_more: false, next: '/field' }, {}, 'end'],
  ['a link field comes before a token', { next: '/field', next_cursor: 'b' }, {}, '/field'],
  ['a token comes before the last id', { next_cursor: 'b', has_more: true }, {}, 'cursor=b'],
  ['the last id comes before a number', { has_more: true }, {}, 'starting_after=2'],
  ['a number comes last', {}, {}, 'page=2'],
  ['only a link can follow a link', { next_cursor: 'b' }, { step: { link: '/a' } }, undefined],
  ['a number cannot follow a token', {}, { step: { place: 'params', path: ['cursor'] } }, undefined],
  ['a number needs a list', { data: {} }, {}, undefined],
])('%s', (_name, fields, options, expected) => {
  expect(formatNext(findNext(fields, options))).toBe(expected);
});

test.each([
  [{ type: 'none' }, 'end'],
  [{ type: 'link', next: 'go.url' }, '/rule'],
  [{ next: 'go.absent' }, 'end'],
  [{ param: 'at', next: 'go.key' }, 'at=k'],
  [{ param: 'at', next: 'go.absent' }, 'end'],
  [{ type: 'page', param: 'page' }, 'page=2'],
  [{ type: 'offset', param: 'undeclared' }, 'undeclared=2'],
  [{ items: 'data' }, '/header'],
])('the rule %j leads to %s', (rule, expected) => {
  expect(formatNext(findNext({ go: { url: '/rule', key: 'k' } }, WITH_LINK_HEADER, rule))).toBe(expected);
});

test('a rule can name a field of the request body', () => {
  const next = findNext({ key: 'k' }, {}, { param: 'body.paging.at', next: 'key' });
  expect(next).toEqual({ place: 'body', path: ['paging', 'at'], value: 'k' });
});
