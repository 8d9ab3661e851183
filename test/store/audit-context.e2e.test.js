import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { overHttp } from '../support/clients.js';
import { fileWith } from '../support/files.js';
import { serving } from '../support/http-server.js';
import { openShop } from '../support/shop.js';

const IN_META = '00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01';
const IN_HEADER = '00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-00';

const step = { stepId: 'remove', operationId: 'deleteItem', parameters: [{ name: 'id', in: 'path', value: 'w' }] };
const ARAZZO = {
  arazzo: '1.0.1',
  info: { title: 'Test', version: '1' },
  sourceDescriptions: [{ name: 'shop', url: 'shop.json' }],
  workflows: [{ workflowId: 'tidy', steps: [step] }],
};

const readLines = (path) => readFileSync(path, 'utf8').trim().split('\n').map(JSON.parse);

test('lines name their workflow, and a plan keeps its id after it has stopped', async () => {
  const auditLog = fileWith('', 'audit.jsonl');
  const handler = ({ path }) => (path === '/items/1' ? reply(409, {}) : {});
  const { scout, apply, confirm } = await openShop(handler, { auditLog, workflows: [ARAZZO] });

  const stopped = await apply(`await call('getItem', {id: 2}); await call('deleteItem', {id: 1}); await call('tidy')`);
  await confirm(stopped.confirmation);
  await apply(`await call('deleteItem', {id: 2})`);
  await confirm((await scout.invoke({ operation: 'tidy' })).confirmation);

  const lines = readLines(auditLog).filter(({ event }) => event !== 'sending');
  const [first, second] = new Set(lines.map(({ plan }) => plan).filter(Boolean));
  expect([first, second]).toEqual([expect.stringMatching(/^plan_/), expect.stringMatching(/^plan_/)]);
  expect(lines.map(({ event, operation, workflow, plan }) => [event, operation, workflow, plan])).toEqual([
    ['read', 'getItem', undefined, undefined],
    ['preview', 'deleteItem', undefined, first],
    ['preview', 'tidy', undefined, first],
    ['write', 'deleteItem', undefined, first],
    ['preview', 'tidy', undefined, first],
    ['write', 'deleteItem', 'tidy', first],
    ['preview', 'deleteItem', undefined, second],
    ['write', 'deleteItem', undefined, second],
    ['preview', 'tidy', undefined, undefined],
    ['write', 'deleteItem', 'tidy', undefined],
  ]);
});

test('a valid traceparent goes into the log and on to the API, and _meta wins over the header', async () => {
  const auditLog = fileWith('', 'audit.jsonl');
  const { url, api } = await serving(['--audit-log', auditLog]);
  const traced = await overHttp(url, { headers: { traceparent: IN_HEADER } });
  const plain = await overHttp(url, { client: 'SDK 2, 2025' });
  const callWith = ({ client }, traceparent, name, args) =>
    client.callTool({ name, arguments: args, _meta: { traceparent } });

  const previewed = await traced.preview({ operation: 'createNote', body: { text: 'a' } });
  await callWith(traced, IN_META, 'confirm_operation', previewed);
  await callWith(plain, IN_META, 'run_script', { code: 'return call("listNotes")' });
  await callWith(plain, 'not valid', 'invoke_operation', { operation: 'listNotes' });
  await traced.invoke({ operation: 'noSuchOperation' });

  expect(api.requests.map(({ headers }) => headers.traceparent)).toEqual([IN_META, IN_META, undefined]);
  expect(readLines(auditLog).map(({ version, event, traceparent }) => [version, event, traceparent])).toEqual([
    [1, 'preview', IN_HEADER],
    [1, 'sending', IN_META],
    [1, 'write', IN_META],
    [1, 'read', IN_META],
    [1, 'read', undefined],
    [1, 'refused', IN_HEADER],
  ]);
});
