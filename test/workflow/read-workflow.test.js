import { expect, test } from 'vitest';
import { Catalog } from '../../src/catalog/catalog.js';
import { readEntries } from '../../src/catalog/entries.js';
import { Spec } from '../../src/spec/spec.js';
import { readWorkflows } from '../../src/workflow/read-workflow.js';
import { NOTES, object, string } from '../support/specs.js';

const spec = new Spec(NOTES);
const catalog = new Catalog(undefined, { spec, entries: readEntries(spec, false, () => {}) }, () => false);

const LIST = { stepId: 'list', operationId: 'listNotes' };
const CREATE = { stepId: 'create', operationId: 'createNote' };

async function read(workflowFields, documentFields) {
  const workflow = { workflowId: 'job', inputs: object({ text: string }), steps: [LIST], ...workflowFields };
  const document = { arazzo: '1.0.1', workflows: [workflow], ...documentFields };
  const [result] = await readWorkflows({ name: 'job.yaml', document }, catalog);
  return result;
}

test('the inputs become parameters, with references into the file followed', async () => {
  const inputs = object({ text: string, size: { $ref: '#/components/inputs/size' } }, { required: ['text'] });
  const { operation, defaults } = await read({ inputs }, { components: { inputs: { size: { default: 5 } } } });

  expect(operation.parameters).toMatchObject([
    { key: 'text', required: true },
    { key: 'size', required: false },
  ]);
  expect(defaults).toEqual({ size: 5 });
});

test.each([
  [{ steps: [LIST] }, false],
  [{ steps: [LIST, CREATE] }, true],
  [{ steps: [LIST], 'x-mcp-confirm': true }, true],
  [{ steps: [CREATE], 'x-mcp-confirm': false }, true],
])('%j is a write: %s', async (fields, mutating) => {
  expect((await read(fields)).operation.mutating).toBe(mutating);
});

test.each([
  { operationId: '$sourceDescriptions.notes.getNote' },
  { operationPath: '{$sourceDescriptions.notes.url}#/paths/~1notes~1{id}/get' },
])('%j names an operation', async (fields) => {
  expect((await read({ steps: [{ stepId: 'get', ...fields }] })).steps[0].entry.id).toBe('getNote');
});

test('a shared parameter goes to the steps that take it, unless a step has its own', async () => {
  const own = { ...LIST, stepId: 'own', parameters: [{ reference: '$components.parameters.page', value: 3 }] };
  const { steps } = await read(
    { parameters: [{ name: 'page', in: 'query', value: 1 }], steps: [LIST, own, CREATE] },
    { components: { parameters: { page: { name: 'page', in: 'query', value: 2 } } } },
  );
  expect(steps.map(({ params }) => params.page?.({ inputs: {} }))).toEqual([1, 3, undefined]);
});

test.each([
  [undefined, '{"text": "{$inputs.text}"}', { text: '<&">' }],
  ['application/x-www-form-urlencoded', 'a=1&text={$inputs.text}', { a: '1', text: '<&">' }],
  ['application/xml', '<a>{$inputs.text}</a>', '<a>&lt;&amp;&quot;&gt;</a>'],
])('an input stays one value in a payload of type %s', async (contentType, payload, expected) => {
  const { steps } = await read({ steps: [{ ...CREATE, requestBody: { contentType, payload } }] });
  expect(steps[0].body({ inputs: { text: '<&">' } })).toEqual(expected);
});

test('an error names the file, the workflow and the step', async () => {
  await expect(read({ steps: [{ ...LIST, parameters: [{ name: 'pgae' }] }] })).rejects.toMatchObject({
    code: 'invalid_settings',
    message: 'job.yaml: workflow job: step list: listNotes has no such parameter pgae. Did you mean page?',
  });
});

test.each([
  [{ workflowId: 'listNotes' }, 'a workflowId that no operation has'],
  [{ dependsOn: ['other'] }, 'dependsOn is not supported'],
  [{ inputs: { $ref: 'other.yaml' } }, 'must point into this file'],
  [{ steps: [] }, 'it has no steps.'],
  [{ steps: [LIST, LIST] }, 'step 2 needs a unique stepId'],
  [{ steps: [{ stepId: 'a' }] }, 'needs an operationId'],
  [{ steps: [{ ...LIST, onFailure: [] }] }, 'onFailure is not supported'],
  [{ steps: [{ ...LIST, successCriteria: { condition: 'true' } }] }, 'successCriteria must be a list'],
  [{ steps: [{ ...LIST, outputs: { a: '$steps.list.outputs.a' } }] }, 'an earlier step'],
  [{ steps: [{ ...CREATE, requestBody: { replacements: [{ target: 'text' }] } }] }, 'only JSON Pointers'],
  [{ parameters: [{ name: 'Authorization', in: 'header' }] }, 'an Authorization parameter is not supported'],
])('the workflow %j is refused', async (fields, message) => {
  await expect(read(fields)).rejects.toThrow(message);
});

test.each([
  [{ arazzo: '1.1.0' }, 'not an Arazzo 1.0 document'],
  [{ sourceDescriptions: [{ name: 'a' }, { name: 'b' }] }, 'only one source'],
  [{ workflows: [] }, 'it has no workflows'],
])('the document %j is refused', async (fields, message) => {
  await expect(read({}, fields)).rejects.toThrow(message);
});
