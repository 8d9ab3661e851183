import { expect, test } from 'vitest';
import { createTopGroups, findGroup } from '../../src/catalog/groups.js';

const createEntry = (path, ...tags) => ({ path, tags });
const createEntries = (count, prefix, ...tags) =>
  Array.from({ length: count }, (_, index) => createEntry(`${prefix}/item${index}`, ...tags));

const createGroups = (entries, parents = {}) => createTopGroups(entries, new Map(Object.entries(parents)));
const formatGroups = (groups) => groups.map(({ name, entries }) => `${name} ${entries.length}`);

test.each([
  [
    'by tag, sorted without regard to case',
    [
      ['/a', 'Zoo', 'pets'],
      ['/b', ' pets '],
    ],
    ['pets 2', 'Zoo 1'],
  ],
  ['by path where an operation has no tag', [['/a', 'pets'], ['/toys']], ['pets 1', 'toys 1']],
  ['by path if most have no tag', [['/a', 'pets'], ['/b'], ['/c']], ['a 1', 'b 1', 'c 1']],
  ['without a common prefix', [['/api/v1/pets'], ['/api/v1/pets/{id}'], ['/api/v1/toys']], ['pets 2', 'toys 1']],
  ['under a common first segment that is a resource', [['/pets'], ['/pets/toys']], ['pets 2']],
  ['under root if there is no fixed segment', [['/'], ['/{id}']], ['root 2']],
])('operations are grouped %s', (_name, rows, expected) => {
  expect(formatGroups(createGroups(rows.map((row) => createEntry(...row))))).toEqual(expected);
});

test('a nested tag is a sub-group of its parent', () => {
  const groups = createGroups([createEntry('/a', 'pets'), createEntry('/b', 'cats')], { cats: 'pets' });
  const contents = groups[0].getContents();

  expect(formatGroups(groups)).toEqual(['pets 2']);
  expect(formatGroups(contents.groups)).toEqual(['pets/cats 1']);
  expect(contents.operations.map(({ path }) => path)).toEqual(['/a']);
});

test('tags whose parents form a cycle are still grouped', () => {
  expect(formatGroups(createGroups([createEntry('/a', 'a')], { a: 'b', b: 'a' }))).toEqual(['b 1']);
});

test.each([
  { cats: 57, subGroups: [], loose: 120 },
  { cats: 58, subGroups: ['shop/cats 58', 'shop/dogs 60'], loose: 3 },
])('a group is divided by path only above 120 operations: %j', ({ cats, subGroups, loose }) => {
  const entries = [
    ...createEntries(60, '/dogs', 'shop'),
    ...createEntries(cats, '/cats', 'shop'),
    ...createEntries(3, '/fish', 'shop'),
  ];
  const { groups, operations } = createGroups(entries)[0].getContents();

  expect(formatGroups(groups)).toEqual(subGroups);
  expect(operations).toHaveLength(loose);
});

test('a group is found by its full name, and an unknown name gives the nearest level', () => {
  const entries = [createEntry('/a', 'cats'), createEntry('/b', 'Toys'), createEntry('/c', 'toys')];
  const groups = createGroups(entries, { cats: 'pets' });

  expect(findGroup(groups, ' PETS/Cats').group.name).toBe('pets/cats');
  expect(findGroup(groups, 'toys').group.name).toBe('toys');
  expect(findGroup(groups, 'Toys').group.name).toBe('Toys');
  expect(findGroup(groups, 'pets/dogs').group).toBeUndefined();
  expect(formatGroups(findGroup(groups, 'pets/dogs').candidates)).toEqual(['pets/cats 1']);
});
