import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { reply, startApi } from '../support/api.js';
import { overStdio } from '../support/clients.js';
import { fileWith, folderWith } from '../support/files.js';
import { failureOf, scoutOn } from '../support/library.js';
import { secured } from '../support/secured-spec.js';

const READ = { operation: 'op' };

test('credentials show in no preview, result, error, log or cache', async () => {
  const api = await startApi(({ url, headers }, _, count) =>
    reply(count === 1 ? 200 : 400, { message: `${url} ${headers['x-tenant']}` }, { location: url }),
  );
  const cache = folderWith();
  const env = { OPENAPI_SCOUT_API_KEY: 'hush/key+1', TENANT_SECRET: 'hush-tenant', OPENAPI_SCOUT_CACHE_DIR: cache };
  const flags = [
    '--header',
    `X-Tenant: \${TENANT_SECRET}`,
    '--header',
    'X-Plain: hush',
    '--log-level',
    'debug',
    '--audit-log',
    join(cache, 'audit'),
  ];
  const scout = await overStdio([fileWith(secured([{ queryKey: [] }])), '--base-url', api.url, ...flags], { env });
  const results = [await scout.invoke({ ...READ, dry_run: true }), await scout.invoke(READ), await scout.invoke(READ)];
  await scout.client.close();
  expect(api.requests[0]).toMatchObject({ query: { key: 'hush/key+1' }, headers: { 'x-tenant': 'hush-tenant' } });
  expect(results[1].data.message).toBe('/a?key=*** ***');
  expect(readdirSync(cache)).toHaveLength(2);
  expect(
    [
      JSON.stringify(results),
      scout.log(),
      ...readdirSync(cache).map((name) => readFileSync(join(cache, name), 'latin1')),
    ].join(),
  ).not.toContain('hush');
});

describe('a credential that the API echoes is masked', () => {
  const secret = 'ab/cd+ef==ghijklmn';
  const entities = [...secret].map((character) => `&#${character.charCodeAt(0)};`).join('');

  test.each([
    ['escaped in part', reply(200, 'key=ab/cd%2Bef%3D%3Dghijklmn'), { token: secret }],
    ['escaped in lower case', reply(200, 'key=ab%2fcd%2bef%3d%3dghijklmn'), { token: secret }],
    ['as entities in an error page', reply(404, `<html><p>${entities}</p></html>`), { token: secret }],
    ['as the user of a dummy password', reply(200, `key=${secret}`), { basic: `${secret}:X` }],
  ])('%s', async (_name, answer, options) => {
    const { send } = await scoutOn(secured(undefined), () => answer, options);
    const { message } = await failureOf(send(READ));
    expect(message).toContain('***');
    expect(message).not.toContain('ghijklmn');
  });

  test('and said to be, where it is a common word, which stays in the names of fields', async () => {
    const { send } = await scoutOn(secured(undefined), () => ({ password_set: true, method: 'password' }), {
      basic: 'admin:password',
    });
    expect(await send(READ)).toEqual({
      status: 200,
      data: { password_set: true, method: '***' },
      note: expect.stringContaining('may stand for ordinary text'),
    });
  });

  test('in a text attachment', async () => {
    const headers = { 'content-type': 'application/octet-stream', 'content-disposition': 'attachment' };
    const { scout, send } = await scoutOn(secured(undefined), () => reply(200, `a ${secret}`, headers), {
      token: secret,
    });
    const { data } = await scout.readResult({ result: (await send(READ)).truncated.result });
    expect(atob(data)).toBe('a ***');
  });

  test("but not a hook's ordinary header", async () => {
    const { send } = await scoutOn(secured(undefined), () => ({ org: 'acme' }), {
      authorize: () => ({ 'X-Org': 'acme' }),
    });
    expect((await send(READ)).data).toEqual({ org: 'acme' });
  });
});
