import { expect, test } from 'vitest';
import { SpecCopier } from '../../src/export/spec-copier.js';
import { Spec } from '../../src/spec/spec.js';
import { integer, object, param, string } from '../support/specs.js';

const ref = ($ref) => ({ $ref });
const schemaRef = (name) => ref(`#/components/schemas/${name}`);

/** Copies a node of a spec in which only the operation `kept` is exported. */
function copy(node, root = {}) {
  const copier = new SpecCopier(new Spec(root), new Set(['kept']));
  return { node: copier.copy(node), components: copier.copyUsedComponents() };
}

test('only the components that are used are kept, sorted by name', () => {
  const schemas = { Tree: object({ next: schemaRef('Tree'), leaf: schemaRef('Leaf') }), Unused: string, Leaf: integer };
  const { components } = copy({ schema: schemaRef('Tree/properties/leaf') }, { components: { schemas } });

  expect(Object.entries(components.schemas)).toEqual([
    ['Leaf', integer],
    ['Tree', schemas.Tree],
  ]);
});

test.each([
  ['Pet', 'Pet'],
  ['Taken', 'Taken_2'],
  ['pet-0123456789abcdef', 'pet'],
  ['a pet!', 'a_pet_'],
])('a schema %j outside the components becomes the component %s', (key, name) => {
  const root = { 'x-shared': { [key]: integer }, components: { schemas: { Taken: string } } };
  expect(copy({ schema: ref(`#/x-shared/${key}`) }, root)).toEqual({
    node: { schema: schemaRef(name) },
    components: { schemas: { [name]: integer } },
  });
});

test('anything else outside the components is inlined, and a cycle is cut', () => {
  const root = { 'x-limit': param('limit', 'query'), 'x-loop': { next: ref('#/x-loop') } };
  const { node } = copy({ parameters: [ref('#/x-limit')], callbacks: ref('#/x-loop') }, root);
  expect(node).toEqual({ parameters: [param('limit', 'query')], callbacks: { next: {} } });
});

test('a broken parameter is left out, and a broken schema becomes a description', () => {
  expect(copy({ parameters: [ref('#/missing')], schema: ref('#/missing') }).node).toEqual({
    parameters: [],
    schema: { description: expect.stringContaining('Broken in the original') },
  });
});

test('`default` is data in a schema, but a name under `properties` and `responses`', () => {
  const reference = ref('#/x-text');
  const root = { 'x-text': { description: 'Text' } };
  const original = {
    schema: object({ default: reference }, { default: reference }),
    responses: { default: reference },
  };

  expect(copy(original, root).node).toEqual({
    schema: object({ default: schemaRef('x-text') }, { default: reference }),
    responses: { default: { description: 'Text' } },
  });
});

test('a discriminator keeps the schemas that it maps to, and those that extend its schema', () => {
  const Pet = { discriminator: { propertyName: 'kind', mapping: { cat: 'Cat', gone: 'Missing' } } };
  const schemas = { Pet, Cat: string, Fish: { allOf: [schemaRef('Pet')] }, Stone: { allOf: [schemaRef('Cat')] } };
  const { components } = copy({ schema: schemaRef('Pet') }, { components: { schemas } });

  expect(Object.keys(components.schemas)).toEqual(['Cat', 'Fish', 'Pet']);
  expect(components.schemas.Pet.discriminator.mapping).toEqual({ cat: '#/components/schemas/Cat', gone: 'Missing' });
});

test('a link to an operation that is not exported is left out', () => {
  const links = { a: { operationId: 'kept' }, b: { operationId: 'hidden' } };
  expect(copy({ links }).node).toEqual({ links: { a: { operationId: 'kept' } } });
});
