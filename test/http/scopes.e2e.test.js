import { OAuth2Server } from 'oauth2-mock-server';
import { expect, onTestFinished, test } from 'vitest';
import { overHttp } from '../support/clients.js';
import { INITIALIZE, post, serving } from '../support/http-server.js';

const WRITE = { operation: 'createNote', body: { text: 'a' } };

async function serveWithIssuer(flags) {
  const issuer = await startIssuer();
  const server = await serving(['--oauth-issuer', issuer.url, ...flags]);
  const claims = { sub: 'alice', aud: `${server.url}/mcp`, scope: 'read' };
  const token = await issuer.buildToken({ scopesOrTransform: (_header, payload) => Object.assign(payload, claims) });
  return { ...server, token };
}

async function startIssuer() {
  const mock = new OAuth2Server();
  await mock.issuer.keys.generate('RS256');
  await mock.start(0, '127.0.0.1');
  onTestFinished(() => mock.stop());
  mock.issuer.url = `http://127.0.0.1:${mock.address().port}`;
  return mock.issuer;
}

test('each way to write gets the challenge for the missing scope, and the connection stays usable', async () => {
  const { url, api, token } = await serveWithIssuer(['--pin', 'createNote', '--oauth-write-scope', 'notes:edit']);
  const writes = [
    ['invoke_operation', WRITE],
    ['createNote', { body: WRITE.body }],
    ['confirm_operation', { token: 'ct_unknown', summary: 'a' }],
    ['run_script', { code: 'await call("createNote", {}, { text: "a" })' }],
  ];

  for (const client of ['SDK 2, 2025', 'SDK 2, 2026']) {
    const { call, invoke } = await overHttp(url, { token, client });
    for (const [name, args] of writes) {
      await expect(call(name, args)).rejects.toMatchObject({ requiredScope: 'notes:edit' });
    }
    expect((await invoke({ ...WRITE, dry_run: true })).error).toBeUndefined();
    expect((await invoke({ operation: 'noSuchOperation' })).error.code).toBe('unknown_operation');
    expect((await invoke({ operation: 'listNotes' })).status).toBe(200);
  }
  expect(api.routes()).toEqual(['GET /notes', 'GET /notes']);

  const authorization = `Bearer ${token}`;
  const session = (await post(url, INITIALIZE, { authorization })).headers['mcp-session-id'];
  const message = {
    jsonrpc: '2.0',
    id: 2,
    method: 'tools/call',
    params: { name: 'invoke_operation', arguments: WRITE },
  };
  const { statusCode, headers } = await post(url, message, { authorization, 'mcp-session-id': session });
  expect([statusCode, headers['www-authenticate']]).toEqual([
    403,
    `Bearer error="insufficient_scope", scope="notes:edit", resource_metadata="${url}/.well-known/oauth-protected-resource/mcp"`,
  ]);
});

test('a read-only server asks for no scope, in its metadata or for a write', async () => {
  const { url, token } = await serveWithIssuer(['--read-only']);
  const metadata = await (await fetch(`${url}/.well-known/oauth-protected-resource/mcp`)).json();

  expect(Object.keys(metadata)).toEqual(['resource', 'authorization_servers', 'bearer_methods_supported']);
  expect((await (await overHttp(url, { token })).invoke(WRITE)).error.code).toBe('unknown_operation');
});
