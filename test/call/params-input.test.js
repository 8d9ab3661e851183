import { expect, test } from 'vitest';
import { matchParams } from '../../src/call/params-input.js';
import { readParameters } from '../../src/catalog/parameters.js';
import { param } from '../support/specs.js';

const declared = [param('id', 'path'), param('id', 'query'), param('q', 'query'), param('X-Trace', 'header')];
const OPERATION = {
  parameters: readParameters(declared, '/a/{id}'),
  suppliedParameters: readParameters([param('X-Key', 'header')], '/a'),
  description: 'Set X-Region. Old clients may send X-HTTP-Method-Override.',
  idempotencyHeader: 'idempotency-key',
};

function listUndeclared(name, { operation = OPERATION, skipChecks = false } = {}) {
  const { undeclared } = matchParams(operation, { [name]: 'a' }, skipChecks);
  return undeclared.map((parameter) => `${parameter.location} ${parameter.name}`);
}

test.each([
  ['path.id', 'path.id'],
  ['query.q', 'q'],
  ['x-trace', 'X-Trace'],
  ['HEADER.x-TRACE', 'X-Trace'],
  ['Q', 'Q'],
  ['__proto__', '__proto__'],
])('the name %s gives the key %s', (name, key) => {
  expect(Object.entries(matchParams(OPERATION, { [name]: 'a' }, false).values)).toEqual([[key, 'a']]);
});

test.each([
  [{ id: 1 }, 'params.id is ambiguous: write "path.id" or "query.id".'],
  [{ q: 1, 'query.q': 2 }, 'params.query.q is given twice.'],
  [{ 'x-key': 1 }, "params.x-key comes from the server's settings"],
])('%j is a problem, even without checks', (params, problem) => {
  expect(matchParams(OPERATION, params, true).problems).toEqual([expect.stringContaining(problem)]);
});

test.each([
  ['Accept', ['header accept']],
  ['header.X-Region', ['header x-region']],
  ['Idempotency-Key', ['header idempotency-key']],
  ['X-HTTP-Method-Override', []],
  ['X-Other', []],
  ['Authorization', []],
])('the undeclared name %s is sent as %j', (name, expected) => {
  expect(listUndeclared(name)).toEqual(expected);
});

test('a workflow takes no undeclared header', () => {
  expect(listUndeclared('Accept', { operation: { ...OPERATION, isWorkflow: true } })).toEqual([]);
});

test('without checks, an unknown name goes in the query and never in a header', () => {
  expect(listUndeclared('query.extra', { skipChecks: true })).toEqual(['query extra']);
  expect(listUndeclared('Authorization', { skipChecks: true })).toEqual(['query Authorization']);
});
