import { expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { failureOf, scoutOn } from '../support/library.js';
import { NOTES, specOf } from '../support/specs.js';

const WRITE = { operation: 'createNote', body: { text: 'Buy milk' } };

test.each([301, 302, 303, 307, 308])('a write is not sent on after a %i', async (status) => {
  const { api, send } = await scoutOn(NOTES, () => reply(status, undefined, { location: '/elsewhere' }));
  expect(JSON.stringify(await send(WRITE).catch((error) => error))).toContain('/elsewhere');
  expect(api.routes()).toEqual(['POST /notes']);
});

test.each([
  [301, '/v2/notes', 'upstream_error'],
  [307, '/v2/notes', 'upstream_error'],
  [308, '/v2/notes', 'upstream_error'],
  [302, '/v2/notes', 'outcome_unknown'],
  [302, undefined, 'outcome_unknown'],
  [302, '/login?next=/notes', 'upstream_error'],
  [303, '/users/sign_in?return_to=%2Fnotes', 'upstream_error'],
  [303, '/login', 'outcome_unknown'],
  [303, '/oauth2/authorize?client_id=1', 'outcome_unknown'],
  [303, '/notes/1', 'no failure'],
  [303, '/authors/login-history', 'no failure'],
])('a write that is answered %i to %s ends with: %s', async (status, location, code) => {
  const { send } = await scoutOn(NOTES, () => reply(status, undefined, location && { location }));
  const failure = await failureOf(send(WRITE));
  expect(failure.code).toBe(code);
  expect(failure.message.includes('was not applied')).toBe(code === 'upstream_error');
});

test('a 302 is a success if the spec declares no other, unless it leads to a sign-in page', async () => {
  const spec = specOf({ 'POST /forms': { operationId: 'submit', responses: { 302: { description: 'Saved' } } } });
  const locations = ['/forms/1', '/login'];
  const { send } = await scoutOn(spec, () => reply(302, undefined, { location: locations.shift() }));
  expect(await send({ operation: 'submit' })).toMatchObject({ status: 302, headers: { location: '/forms/1' } });
  expect((await failureOf(send({ operation: 'submit' }))).code).toBe('outcome_unknown');
});

test('a sign-in page stops a batch', async () => {
  const { api, send } = await scoutOn(NOTES, () => reply(302, undefined, { location: '/login?next=/notes' }));
  const { failed } = await send({ ...WRITE, each: Array(20).fill({}) });
  expect([failed, api.requests.length]).toEqual([20, 4]);
});
