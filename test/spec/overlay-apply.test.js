import { expect, test } from 'vitest';
import { applyOverlays } from '../../src/spec/overlay-apply.js';

async function apply(root, ...actions) {
  const warnings = [];
  await applyOverlays(root, [{ name: 'fix.yaml', actions }], (warning) => warnings.push(warning));
  return warnings;
}

test.each([
  ['merges objects', { a: { b: 1, c: 1 } }, { a: { c: 2 } }, { a: { b: 1, c: 2 } }],
  ['joins arrays', { a: [1] }, { a: [2] }, { a: [1, 2] }],
  ['appends an object to an array', [1], { a: 2 }, [1, { a: 2 }]],
  ['replaces a value of another type', { a: [1] }, { a: 'b' }, { a: 'b' }],
])('an update %s', async (_case, node, update, expected) => {
  const root = { node };
  await apply(root, { target: '$.node', update });
  expect(root.node).toEqual(expected);
});

test('removes several items of one array', async () => {
  const root = { tags: ['a', 'b', 'c', 'd'] };
  await apply(root, { target: '$.tags[0,2]', remove: true });
  expect(root.tags).toEqual(['b', 'd']);
});

test('an update cannot change a prototype', async () => {
  const root = { info: {} };
  await apply(root, { target: '$.info', update: JSON.parse('{"__proto__": {"admin": true}}') });
  expect(root.info.admin).toBeUndefined();
  expect({}.admin).toBeUndefined();
});

test('a shared path item can be changed for one path or for all', async () => {
  const $ref = '#/components/pathItems/Pets';
  const root = { paths: { '/a': { $ref }, '/b': { $ref } }, components: { pathItems: { Pets: { get: {} } } } };
  await apply(
    root,
    { target: "$.paths['/a'].get", update: { summary: 'One' } },
    { target: '$.components.pathItems.Pets.get', update: { description: 'All' } },
  );
  expect(root.paths).toEqual({
    '/a': { get: { summary: 'One', description: 'All' } },
    '/b': { get: { description: 'All' } },
  });
});

test('only the overlay can exempt a write from confirmation', async () => {
  const root = { paths: { '/a': { post: {}, delete: { 'x-mcp-confirm': false }, get: { 'x-mcp-confirm': true } } } };
  const warnings = await apply(root, { target: "$.paths['/a'].post", update: { 'x-mcp-confirm': false } });
  expect(root.paths['/a']).toEqual({ post: { 'x-mcp-confirm': false }, delete: {}, get: { 'x-mcp-confirm': true } });
  expect(warnings).toEqual([]);
});

test.each([
  ['$.missing', { 'x-mcp-hidden': true }, 'fix.yaml: action 1 ($.missing) matches nothing.'],
  ['$.paths.*.get', { 'x-mcp-hiden': true }, 'x-mcp-hiden has no effect. Did you mean x-mcp-hidden?'],
  ['$.info', { 'x-mcp-hidden': true }, 'x-mcp-hidden has no effect there'],
  ['$.paths.*', { 'x-mcp-confirm': false }, 'x-mcp-confirm has no effect there'],
])('warns about %s with %j', async (target, update, warning) => {
  const warnings = await apply({ info: {}, paths: { '/a': { get: {} } } }, { target, update });
  expect(warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  ['$.paths[', 'is not valid JSONPath'],
  ['$.info.title', 'cannot be applied'],
])('refuses the target %s', async (target, message) => {
  await expect(apply({ info: { title: 'Pets' } }, { target, update: 'New' })).rejects.toThrow(message);
});
