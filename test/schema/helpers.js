import { Shape } from '../../src/schema/shape.js';
import { Spec } from '../../src/spec/spec.js';

export const string = { type: 'string' };
export const integer = { type: 'integer' };
export const binary = { type: 'string', format: 'binary' };

export const object = (properties, keywords) => ({ type: 'object', properties, ...keywords });
export const array = (items, keywords) => ({ type: 'array', items, ...keywords });
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

export function createSpec(schemas = {}) {
  return new Spec({ components: { schemas } });
}

/** `schemas` holds the named schemas that `ref` can refer to. */
export function createShape(schema, schemas) {
  return new Shape(createSpec(schemas), [schema]);
}

export function createMedia(schema, type = 'application/json', kind = 'json') {
  return { type, kind, schema, encoding: {} };
}

export function createOperation(overrides) {
  return {
    id: 'createNote',
    method: 'POST',
    path: '/notes',
    summary: 'Create a note',
    description: '',
    mutating: true,
    parameters: [],
    success: { media: [], headers: [] },
    problems: [],
    ...overrides,
  };
}

export const requiredBody = (...media) => ({ required: true, media });
