import { describe, expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { createScout, failureOf } from '../support/library.js';
import { NOTES } from '../support/specs.js';

describe('several APIs', () => {
  test('a name that two have needs its API, and the stricter write policy wins', async () => {
    const { url: baseUrl, requests } = await startApi();
    const scout = await createScout({
      confirm: 'token',
      apis: { a: { spec: NOTES, baseUrl, confirm: 'off' }, b: { spec: NOTES, baseUrl, readOnly: true } },
    });
    expect((await failureOf(scout.invoke({ operation: 'listNotes' }))).hint).toBe('Write a:listNotes or b:listNotes.');
    expect(await scout.invoke({ operation: 'deleteNote', params: { id: '1' } })).toHaveProperty('confirmation');
    expect(requests).toEqual([]);
  });

  test('an unscoped credential is an error', async () => {
    const config = fileWith({ apis: { a: { spec: fileWith(NOTES) }, b: { spec: fileWith(NOTES) } } }, 'config.json');
    expect(await run(['list', '--config', config], { env: { OPENAPI_SCOUT_TOKEN: 't' } })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('OPENAPI_SCOUT_TOKEN does not say which API'),
    });
  });
});

test('each of several APIs gets only its own credential', async () => {
  const first = await startApi();
  const second = await startApi();
  const scout = await createScout({
    apis: {
      a: { spec: NOTES, baseUrl: first.url, token: 'token-for-a' },
      b: { spec: NOTES, baseUrl: second.url, token: 'token-for-b' },
    },
  });

  await scout.invoke({ operation: 'a:listNotes' });
  await scout.invoke({ operation: 'b:listNotes' });

  expect(first.requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer token-for-a']);
  expect(second.requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer token-for-b']);
});
