import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { afterEach, expect, test, vi } from 'vitest';
import { freePort, HANDLED, listening, reply, startApi } from '../support/api.js';
import { createScout, send } from '../support/library.js';
import { secured } from '../support/secured-spec.js';
import { specOf } from '../support/specs.js';

// A program that uses the library may print an error with all its fields and causes.

const SECRET = 'never-print-this-1234';
const { components } = secured();
const SPEC = specOf({ 'GET /a': { operationId: 'read' }, 'POST /a': { operationId: 'write' } }, { components });

/** A loopback address that nothing listens on. */
const findDeadHost = async () => `127.0.0.1:${await freePort()}`;

afterEach(() => vi.unstubAllEnvs());

/** It calls the write by default, because a write is not retried. */
async function call(options, operation = 'write') {
  const baseUrl = `http://${await findDeadHost()}`;
  return send(await createScout({ spec: SPEC, cacheDir: false, baseUrl, ...options }), { operation });
}

async function printFailure(work) {
  const error = await work.then(
    () => expect.unreachable('The call must fail.'),
    (thrown) => thrown,
  );
  const printed = inspect(error, { depth: Number.POSITIVE_INFINITY, showHidden: true });

  expect(printed).not.toContain(SECRET);
  // A Buffer is printed as numbers, which would hide a secret from the check above.
  expect(printed).not.toContain('Buffer');
  return printed;
}

/** Answers with bytes that are not HTTP, and that repeat the request. */
const startGarbledEcho = () =>
  startApi(({ socket, url, headers, text }) => socket.end(JSON.stringify([url, headers, text])) && HANDLED);

test.each([
  ['a token', { token: SECRET }],
  ['a key in the query', { auth: { queryKey: SECRET } }],
  ['a key in a cookie', { auth: { cookieKey: SECRET } }],
  ['a header', { headers: { 'X-Api-Key': SECRET } }],
])('a failed connection keeps its cause, and does not show %s', async (_name, options) => {
  expect(await printFailure(call(options))).toMatch(/\[cause\][\s\S]*ECONNREFUSED/);

  const { url } = await startGarbledEcho();
  expect(await printFailure(call({ ...options, baseUrl: url }))).toMatch(/outcome_unknown[\s\S]*HPE_/);
});

test('an API that echoes the credential in an error', async () => {
  const api = await startApi(({ url }) => reply(401, { message: `Refused: ${url}` }));
  expect(await printFailure(call({ baseUrl: api.url, auth: { queryKey: SECRET } }, 'read'))).toContain('key=***');
});

test('a token endpoint that fails', async () => {
  const garbled = await startGarbledEcho();
  const refusing = await startApi(({ text }) => reply(400, { error: 'invalid_grant', error_description: text }));

  for (const { url } of [garbled, refusing]) {
    const options = { clientId: 'id', clientSecret: SECRET, refreshToken: SECRET, tokenUrl: `${url}/?key=${SECRET}` };
    expect(await printFailure(call(options))).toContain('No OAuth token came');
  }
});

test('a token command that fails', async () => {
  expect(await printFailure(call({ tokenCommand: `echo ${SECRET} && exit 3` }))).toContain('ended with code 3');
});

test('an authorize hook whose error holds a credential', async () => {
  const authorize = () => {
    const cause = new Error(`${SECRET} is too old`);
    throw Object.assign(new Error(`Refused ${SECRET}`, { cause }), { headers: { authorization: SECRET } });
  };
  expect(await printFailure(call({ token: SECRET, authorize }))).toContain('*** is too old');
});

test('a proxy with a password that refuses, is down, or has an invalid address', async () => {
  const refusing = createServer().on('connect', (_request, socket) => socket.end('HTTP/1.1 407 No\r\n\r\n'));
  const { host } = new URL(await listening(refusing));
  const baseUrl = `https://${await findDeadHost()}`;
  vi.stubEnv('no_proxy', 'nothing.invalid');

  for (const [address, reason] of [
    [host, 'the proxy answered 407'],
    [await findDeadHost(), 'ECONNREFUSED'],
    ['127.0.0.1:port', 'Invalid URL'],
  ]) {
    vi.stubEnv('npm_config_https_proxy', `http://user:${SECRET}@${address}`);
    expect(await printFailure(call({ baseUrl, token: SECRET }))).toContain(reason);
  }
});

test('specs that cannot be downloaded', async () => {
  const { host } = new URL((await startGarbledEcho()).url);
  const api = { spec: `http://user:${SECRET}@${host}/?key=${SECRET}`, specHeaders: { Authorization: SECRET } };
  const printed = await printFailure(createScout({ apis: { a: api, b: api }, cacheDir: false }));
  expect(printed).toMatch(/None of the APIs[\s\S]*HPE_/);
});
