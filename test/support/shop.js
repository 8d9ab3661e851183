import { expect } from 'vitest';
import { scoutOn } from './library.js';
import { binary, body, integer, object, param, specOf, string } from './specs.js';

const id = param('id', 'path');
const fields = object({
  name: string,
  count: integer,
  tags: { type: 'array', items: string },
  meta: object({}),
  any: {},
});
const json = body('application/json', fields);
const form = body('application/x-www-form-urlencoded', fields);
const extras = [param('q', 'query'), param('X-Note', 'header')];
const file = [param('repo', 'path'), param('path', 'path', string, { 'x-multi-segment': true })];

/** A small API with each kind of input that a plan can have. */
export const SHOP = specOf({
  'GET /items': { operationId: 'listItems' },
  'POST /items': { operationId: 'createItem', ...json },
  'GET /items/{id}': { operationId: 'getItem', parameters: [id, ...extras] },
  'PATCH /items/{id}': { operationId: 'updateItem', parameters: [id, ...extras], ...json },
  'POST /items/{id}': { operationId: 'postItem', parameters: [id, ...extras], ...form },
  'DELETE /items/{id}': { operationId: 'deleteItem', parameters: [id] },
  'DELETE /items/all': { operationId: 'deleteAll' },
  'GET /repos/{repo}/files/{path}': { operationId: 'getFile', parameters: file },
  'PUT /repos/{repo}/files/{path}': {
    operationId: 'putFile',
    parameters: file,
    ...body('application/json', object({ content: string, message: string })),
  },
  'POST /xml': { operationId: 'postXml', ...body('application/xml', string) },
  'POST /lines': { operationId: 'postLines', ...body('application/x-ndjson', string) },
  'POST /uploads': { operationId: 'upload', ...body('multipart/form-data', object({ file: binary })) },
});

/** The library on the shop. `plan` runs a script, `confirm` takes its confirmation, and `apply` does both. */
export async function openShop(handler, options, spec = SHOP) {
  const { api, scout } = await scoutOn(spec, handler, options);
  const plan = (code) => scout.runScript({ code });
  const confirm = ({ token, summary }, callOptions) => scout.confirm({ token, summary }, callOptions);
  const apply = async (code) => confirm((await plan(code)).confirmation);

  /** Declines a confirmation, and returns what the person was asked. */
  const decline = async (confirmation) => {
    let question;
    const ask = (text) => {
      question = text;
      return false;
    };
    await expect(confirm(confirmation, { ask })).rejects.toMatchObject({ code: 'declined' });
    return question;
  };
  const read = async (result) => (await scout.readResult({ result })).data;
  return { api, scout, plan, confirm, apply, decline, read };
}
