import { Engine } from '../../../src/engine/engine.js';
import { binary, body, object, param, specOf, string } from '../../support/specs.js';

const pet = object({ id: string, name: string, tags: { type: 'array', items: string }, photo: binary });

const PETS = specOf({
  'GET /pets': { operationId: 'listPets', tags: ['pets'], parameters: [param('kind', 'query')] },
  'PUT /pets/{id}': {
    operationId: 'updatePet',
    tags: ['pets'],
    parameters: [param('id', 'path')],
    ...body('multipart/form-data', pet),
  },
  'POST /photos': { operationId: 'uploadPhoto', tags: ['photos'], ...body('image/png', binary) },
});

/** An engine for a small API that has no server. */
export function createEngine() {
  return Engine.open({ spec: PETS, cacheDir: false }, { formatSettingName: (key) => key });
}
