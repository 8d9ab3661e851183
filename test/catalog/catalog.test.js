import { expect, test } from 'vitest';
import { Catalog } from '../../src/catalog/catalog.js';
import { listUsedSchemaNames } from '../../src/catalog/components.js';
import { readEntries } from '../../src/catalog/entries.js';
import { readLinks, SOURCE_NOTE } from '../../src/catalog/id-sources.js';
import { Spec } from '../../src/spec/spec.js';
import { body, NOTES, object, specOf } from '../support/specs.js';

function createCatalog(document, hiddenIds = []) {
  const spec = new Spec(document);
  const entries = readEntries(spec, false, () => {});
  const source = { spec, entries, links: () => readLinks(spec, entries) };
  return new Catalog(undefined, source, (entry) => hiddenIds.includes(entry.id));
}

test.each([
  ['getNote', 'getNote'],
  ['GET /notes/{id}', 'getNote'],
  [' delete   /notes/{id} ', 'deleteNote'],
  ['getnote', undefined],
])('%j finds %s', (name, id) => {
  expect(createCatalog(NOTES).find(name)?.id).toBe(id);
});

test('a hidden operation is not found or listed, but its route is known', () => {
  const catalog = createCatalog(NOTES, ['listKeys']);

  expect(catalog.find('listKeys')).toBeUndefined();
  expect(catalog.list(undefined, undefined)).toEqual({ groups: [{ name: 'notes', count: 5 }] });
  expect(catalog.getRoutes().findMatches('/admin/keys')).toMatchObject([{ id: 'listKeys' }]);
});

test('an unknown group is an error with a suggestion', () => {
  expect(() => createCatalog(NOTES).list('ntoes', undefined)).toThrow(
    expect.objectContaining({ code: 'invalid_arguments', hint: 'Did you mean notes?' }),
  );
});

test.each([
  [[], 'from addPet'],
  [['addPet'], 'from listPets'],
  [['addPet', 'listPets'], undefined],
])('with %j hidden, the source of an id is %j', (hiddenIds, note) => {
  const links = { get: { operationId: 'getPet', parameters: { 'path.id': '$response.body#/id' } } };
  const document = specOf({
    'GET /pets': { operationId: 'listPets' },
    'POST /pets': { operationId: 'addPet', responses: { 201: { links } } },
    'GET /pets/{id}': { operationId: 'getPet' },
  });
  const catalog = createCatalog(document, hiddenIds);

  const { parameters } = catalog
    .getIdSources()
    .addSourceNotes(catalog.getOperation(catalog.find('getPet')), catalog.qualify);
  expect(parameters[0].schema[SOURCE_NOTE]).toBe(note);
});

test('the used schemas are those that visible operations reach, also through a discriminator', () => {
  const createReference = (name) => ({ $ref: `#/components/schemas/${name}` });
  const schemas = {
    Pet: object({ parent: createReference('Pet') }, { discriminator: { mapping: { cat: 'Cat' } } }),
    Cat: object({ name: createReference('Person/properties/name') }),
    Person: object({ name: {} }),
    Key: {},
    Unused: {},
  };
  const operations = {
    'POST /pets': body('application/json', createReference('Pet')),
    'POST /keys': { operationId: 'addKey', ...body('application/json', createReference('Key')) },
  };

  const catalog = createCatalog(specOf(operations, { components: { schemas } }), ['addKey']);
  expect(listUsedSchemaNames(catalog)).toEqual(['Cat', 'Person', 'Pet']);
});
