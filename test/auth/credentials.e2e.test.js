import { expect, test } from 'vitest';
import { reply, startApi } from '../support/api.js';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { failureOf, scoutOn } from '../support/library.js';
import { secured } from '../support/secured-spec.js';
import { NOTES, param } from '../support/specs.js';

const READ = { operation: 'op' };

test.each([
  [[{ bearer: [] }], { token: 'tok' }, { authorization: 'Bearer tok' }],
  [[{ basic: [] }], { basic: 'user:pass' }, { authorization: 'Basic dXNlcjpwYXNz' }],
  [[{ headerKey: [] }], { apiKey: 'k' }, { 'x-key': 'k' }],
  [[{ queryKey: [] }], { apiKey: 'a&b' }, { key: 'a&b' }],
  [[{ cookieKey: [] }], { apiKey: 'k' }, { cookie: 'session=k' }],
  [[{ basic: [] }, { headerKey: [] }], { apiKey: 'k' }, { 'x-key': 'k' }],
  [[{ headerKey: [], queryKey: [] }], { auth: { HEADER_KEY: 'h', queryKey: 'q' } }, { 'x-key': 'h', key: 'q' }],
  [[{ headerKey: [], basic: [] }, { bearer: [] }], { apiKey: 'k', token: 'tok' }, { authorization: 'Bearer tok' }],
  [[{}, { bearer: [] }], { token: 'tok' }, { authorization: 'Bearer tok' }],
  [[], { token: 'tok' }, {}],
])('%j with %j sends %j', async (security, options, wanted) => {
  const { api, scout } = await scoutOn(secured(security), undefined, options);
  await scout.invoke(READ);
  const { headers, query } = api.requests[0];
  expect({ authorization: headers.authorization, 'x-key': headers['x-key'], cookie: headers.cookie, ...query }).toEqual(
    wanted,
  );
});

test('an argument cannot replace a credential, even through an exploded object', async () => {
  const parameters = [param('key', 'query'), param('filter', 'query', { type: 'object' })];
  const { api, scout } = await scoutOn(secured([{ queryKey: [] }], { parameters }), undefined, { apiKey: 'real' });
  expect(scout.describe(READ).params).not.toContain('key?');
  expect((await failureOf(scout.invoke({ ...READ, params: { key: 'mine' } }))).message).toContain('cannot replace');
  await scout.invoke({ ...READ, params: { filter: { key: 'mine' } } });
  expect(api.routes()).toEqual(['GET /a?key=real']);
});

test('a 401 or 403 names the setting to fix', async () => {
  const api = await startApi((_request, _response, count) => reply(count === 1 ? 401 : 403, { message: 'No' }));
  const hintWith = async (security, env) =>
    JSON.parse(
      (await run(['call', fileWith(secured(security)), 'op', '--base-url', api.url, '--json'], { env })).stdout,
    ).error.hint;
  expect(await hintWith([{ headerKey: [] }])).toContain('set OPENAPI_SCOUT_API_KEY');
  expect(await hintWith([{ headerKey: [] }], { OPENAPI_SCOUT_AUTH_HEADER_KEY: 'k' })).toContain(
    'check OPENAPI_SCOUT_AUTH_HEADER_KEY',
  );
});

test('a credential command and a hook are asked again after a 401', async () => {
  const refusingFirst = (_request, _response, count) => reply(count === 1 ? 401 : 200, {});
  const byCommand = await scoutOn(NOTES, refusingFirst, { tokenCommand: `"${process.execPath}" -p process.pid` });
  await byCommand.send({ operation: 'deleteNote', params: { id: '1' } });
  expect(new Set(byCommand.api.requests.map(({ headers }) => /^Bearer \d+$/.exec(headers.authorization)[0])).size).toBe(
    2,
  );
  const byHook = await scoutOn(NOTES, refusingFirst, {
    authorize: ({ refused }) => ({ 'X-Signature': `refused-${refused}` }),
  });
  await byHook.send({ operation: 'listNotes' });
  expect(byHook.api.requests.map(({ headers }) => headers['x-signature'])).toEqual(['refused-false', 'refused-true']);
});

test('a token parameter is not asked of the model, even while no credential is set', async () => {
  const parameters = [param('access_token', 'query', undefined, { required: true })];
  const { send } = await scoutOn(secured([{ bearer: [] }], { parameters }), () => reply(401));
  expect((await failureOf(send(READ))).hint).toContain('No credential was sent');
});
