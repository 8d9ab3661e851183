import { expect, test } from 'vitest';
import { freePort } from '../support/api.js';
import { overHttp } from '../support/clients.js';
import { serving } from '../support/http-server.js';

test('a server that cannot reach its Redis refuses writes, and still sends reads', async () => {
  const { url, api } = await serving(['--redis', `redis://127.0.0.1:${await freePort()}`]);
  const { invoke, call } = await overHttp(url);

  expect((await invoke({ operation: 'createNote', body: { text: 'a' } })).error.code).toBe('confirmation_unavailable');
  expect((await invoke({ operation: 'listNotes' })).status).toBe(200);
  expect((await call('read_result', { result: 'res_of_another_replica' })).error).toMatchObject({
    code: 'unknown_result',
    message: 'Redis, which keeps results and cursors, cannot be read.',
  });
  expect(api.routes()).toEqual(['GET /notes']);
});
