import { describe, expect, test } from 'vitest';
import { reply, startApi } from '../support/api.js';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { createScout, failureOf, scoutOn } from '../support/library.js';
import { secured } from '../support/secured-spec.js';
import { param } from '../support/specs.js';

const READ = { operation: 'op' };

describe('origins', () => {
  test('a redirect elsewhere gets no credential and no configured or given header', async () => {
    const other = await startApi(() => 'the file');
    const spec = secured([{ headerKey: [], queryKey: [] }], { parameters: [param('X-Mine', 'header')] });
    const options = { auth: { headerKey: 'header-secret', queryKey: 'query-secret' }, headers: { 'X-Own': 'own' } };
    const { scout, api } = await scoutOn(
      spec,
      ({ path, search }) =>
        reply(302, undefined, { location: path === '/a' ? '/b' : `${other.url}/file?${search}&sig=1` }),
      options,
    );
    expect((await scout.invoke({ ...READ, params: { 'X-Mine': 'mine' } })).data).toBe('the file');
    expect(api.requests[1]).toMatchObject({ url: '/b?key=query-secret', headers: { 'x-key': 'header-secret' } });
    expect(other.routes()).toEqual(['GET /file?sig=1']);
    expect(Object.keys(other.requests[0].headers).filter((name) => name.startsWith('x-'))).toEqual([]);
  });

  test('plain http beyond loopback needs --base-url, and --allow-origin narrows', async () => {
    const dryRun = async (url, options) =>
      (
        await createScout({ spec: secured([{ bearer: [] }], {}, { servers: [{ url }] }), token: 't', ...options })
      ).invoke({ ...READ, dry_run: true });
    expect((await failureOf(dryRun('http://api.example.com'))).hint).toContain('--base-url');
    expect((await dryRun('http://api.example.com', { baseUrl: 'http://api.example.com' })).request.url).toBe(
      'http://api.example.com/a',
    );
    expect(
      (await failureOf(dryRun('https://other.example.com', { allowOrigins: ['https://api.example.com'] }))).hint,
    ).toContain('--allow-origin');
  });

  test('start-up names them', async () => {
    const { stderr, stdout } = await run([
      fileWith(
        secured(
          [],
          { servers: [{ url: 'https://files.example.com' }] },
          { servers: [{ url: 'https://api.example.com/v1' }] },
        ),
      ),
    ]);
    expect(stderr).toContain('only to https://api.example.com, https://files.example.com.');
    expect(stdout).toBe('');
  });
});

test("another host's 403 after a redirect is not blamed on the credential", async () => {
  const other = await startApi(() => reply(403, 'Expired'));
  const { send } = await scoutOn(secured(undefined), () => reply(302, '', { location: other.url }), {
    token: 'abcdefg1',
  });
  expect((await failureOf(send(READ))).hint).toContain(`from ${other.url}`);
});
