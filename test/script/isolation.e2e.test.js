import { describe, expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { overHttp } from '../support/clients.js';
import { ALICE, BOB, KEYS, serving } from '../support/http-server.js';
import { scriptsOn } from '../support/run-script.js';
import { NOTES } from '../support/specs.js';

const TOKEN = 'secret-token-0123456789';

describe('hidden operations', () => {
  test.each([
    [{ excludeTags: ['admin'] }, "call('listKeys')"],
    [{ excludeTags: ['admin'] }, "all('GET /admin/keys', {}, null, { validate: false })"],
    [{ readOnly: true }, "call('deleteNote', { id: '1' })"],
    [{ readOnly: true }, "call('DELETE /notes/{id}', { id: '1' })"],
  ])('with %j, %s is unknown', async (options, call) => {
    const { api, fail } = await scriptsOn(NOTES, undefined, options);
    const { code, hint, details } = await fail(`await ${call}`);
    expect(code).toBe('unknown_operation');
    expect(JSON.stringify([hint, details.nearest])).not.toMatch(/listKeys|deleteNote/);
    expect(api.requests).toEqual([]);
  });

  test('no parameter, redirect or link leads to one', async () => {
    const { api, fail } = await scriptsOn(
      NOTES,
      ({ path }) =>
        path === '/notes'
          ? reply(200, [1], { link: '</admin/keys>; rel="next"' })
          : reply(302, '', { location: '/admin/keys' }),
      { excludeTags: ['admin'] },
    );
    const climbed = await fail("await call('getNote', { id: '../admin/keys' }, null, { validate: false })");
    expect(climbed.code).toBe('invalid_arguments');
    expect((await fail("await call('getNote', { id: '1' })")).code).toBe('not_sent');
    expect((await fail("await all('listNotes')")).message).toContain('the next page cannot be fetched');
    expect(api.routes()).toEqual(['GET /notes/1', 'GET /notes']);
  });
});

describe('a credential that the API echoes', () => {
  const echo = ({ path, headers: { authorization } }) => {
    const headers = { 'x-echo': authorization, 'set-cookie': 'session=abcdefghijk' };
    if (path === '/notes/text') return reply(200, `You sent ${authorization}`, headers);
    return reply(path === '/notes/bad' ? 401 : 200, { message: `Got ${authorization}`, authorization }, headers);
  };

  test.each(['json', 'text', 'bad'])('is masked before the script sees the %s reply', async (id) => {
    const { api, run } = await scriptsOn(NOTES, echo, { token: TOKEN });
    // The script reverses what it sees, so masking only its result would not pass.
    const { data } = await run(`
      const seen = await call('getNote', { id: '${id}' }, null, { reply: true }).catch((e) => [e.message, e.stack, { ...e }]);
      return [...JSON.stringify(seen)].reverse().join('');`);

    const seen = [...data].reverse().join('');
    expect(api.requests[0].headers.authorization).toBe(`Bearer ${TOKEN}`);
    expect(seen).toContain('***');
    expect(seen).not.toMatch(/secret-token|abcdefghijk/);
  });
});

describe('the host', () => {
  test('has no name in a script, also not through a constructor', async () => {
    const { run } = await scriptsOn(NOTES);
    const { data } = await run(`
      const names = 'process require module fetch Buffer WebAssembly setTimeout std os host'.split(' ');
      const reply = await call('getNote', { id: '1' });
      const error = await call('nothing').catch((error) => error);
      const makers = [call, atob, console.log, reply.constructor, error.constructor].map((value) => value.constructor);
      const types = makers.flatMap((make) => names.map((name) => make('return typeof ' + name)()));
      return [types.length, ...new Set(types)];`);
    expect(data).toEqual([50, 'undefined']);
  });

  test.each(['node:fs', './script-worker.js', 'os'])('import(%j) fails', async (name) => {
    const { fail } = await scriptsOn(NOTES);
    expect(await fail(`await import('${name}')`)).toMatchObject({
      code: 'script_error',
      message: expect.stringContaining('could not load module'),
      hint: expect.stringContaining('no fetch, timers, URL or modules'),
    });
  });
});

test('a script sees nothing of an earlier one', async () => {
  const { run } = await scriptsOn(NOTES);
  await run('left = 1; Object.prototype.left = 2; globalThis.call = 3; return 0');
  expect(await run('return [typeof left, typeof {}.left, typeof call]')).toEqual({
    data: ['undefined', 'undefined', 'function'],
  });
});

test("a caller cannot read another caller's kept result", async () => {
  const { url } = await serving([], KEYS);
  const alice = await overHttp(url, { token: ALICE });
  const bob = await overHttp(url, { token: BOB });
  const { truncated } = await alice.call('run_script', { code: "return Array(9000).fill('private')" });

  const code = `return (await kept('${truncated.result}')).length`;
  expect(await alice.call('run_script', { code })).toEqual({ data: 9000 });
  expect((await bob.call('run_script', { code })).error.code).toBe('unknown_result');
});
