export const string = { type: 'string' };
export const integer = { type: 'integer' };
export const binary = { type: 'string', format: 'binary' };

export const object = (properties, more) => ({ type: 'object', properties, ...more });
export const param = (name, place, schema = string, more = {}) => ({
  name,
  in: place,
  required: place === 'path',
  schema,
  ...more,
});
export const body = (type, schema, more) => ({ requestBody: { content: { [type]: { schema, ...more } } } });

/** A spec from operations by route: `{'GET /pets': {operationId: 'listPets'}}`. */
export function specOf(operations, more = {}) {
  const paths = {};
  for (const [route, operation] of Object.entries(operations)) {
    const [method, ...path] = route.split(' ');
    paths[path.join(' ')] = {
      ...paths[path.join(' ')],
      [method.toLowerCase()]: { responses: { 200: { description: 'OK' } }, ...operation },
    };
  }
  return { openapi: '3.1.0', info: { title: 'Test API', version: '1' }, paths, ...more };
}

const id = param('id', 'path');
const note = body(
  'application/json',
  object({ text: string, due: { type: 'string', format: 'date-time' } }, { required: ['text'] }),
);

export const NOTES = specOf({
  'GET /notes': {
    operationId: 'listNotes',
    summary: 'List notes',
    tags: ['notes'],
    parameters: [param('page', 'query', integer)],
  },
  'POST /notes': { operationId: 'createNote', summary: 'Create a note', tags: ['notes'], ...note },
  'GET /notes/{id}': { operationId: 'getNote', summary: 'Get a note', tags: ['notes'], parameters: [id] },
  'PUT /notes/{id}': {
    operationId: 'replaceNote',
    summary: 'Replace a note',
    tags: ['notes'],
    parameters: [id],
    ...note,
  },
  'DELETE /notes/{id}': { operationId: 'deleteNote', summary: 'Delete a note', tags: ['notes'], parameters: [id] },
  'GET /admin/keys': {
    operationId: 'listKeys',
    summary: 'List signing keys',
    description: 'Internal use only.',
    tags: ['admin'],
  },
});
