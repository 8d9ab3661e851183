import { OAuth2Server } from 'oauth2-mock-server';
import { describe, expect, onTestFinished, test } from 'vitest';
import { reply, startApi } from '../support/api.js';
import { createScout, failureOf } from '../support/library.js';
import { secured } from '../support/secured-spec.js';

const READ = { operation: 'op' };

describe('OAuth', () => {
  async function withIssuer(options, handler, change = () => {}) {
    const issuer = new OAuth2Server();
    await issuer.issuer.keys.generate('RS256');
    await issuer.start(0, '127.0.0.1');
    onTestFinished(() => issuer.stop());
    const grants = [];
    issuer.service.on('beforeResponse', (response, request) => {
      grants.push({ ...request.body, authorization: request.headers.authorization });
      Object.assign(response.body, {
        access_token: `access-${grants.length}`,
        refresh_token: `refresh-${grants.length}`,
      });
      change(response);
    });
    const api = await startApi(handler);
    const oauth = {
      type: 'oauth2',
      flows: { clientCredentials: { tokenUrl: `http://127.0.0.1:${issuer.address().port}/token`, scopes: {} } },
    };
    const spec = secured(
      [{ oauth: [] }],
      {},
      { servers: [{ url: api.url }], components: { securitySchemes: { oauth } } },
    );
    return {
      api,
      grants,
      scout: await createScout({ spec, clientId: 'id', clientSecret: 'client-secret', ...options }),
    };
  }
  const many = (scout) => Promise.all(Array.from({ length: 10 }, () => scout.invoke(READ)));

  test('client credentials are got once for many calls, and renewed once after a 401', async () => {
    let valid = 'Bearer access-1';
    const { scout, grants } = await withIssuer({ scope: 'read' }, ({ headers }) =>
      reply(headers.authorization === valid ? 200 : 401, {}),
    );
    await many(scout);
    expect(grants).toEqual([
      { grant_type: 'client_credentials', scope: 'read', authorization: `Basic ${btoa('id:client-secret')}` },
    ]);
    valid = 'Bearer access-2';
    await many(scout);
    expect(grants).toHaveLength(2);
  });

  test('an expired token is renewed with the rotated refresh token', async () => {
    const { scout, grants, api } = await withIssuer({ refreshToken: 'refresh-0' }, undefined, ({ body }) =>
      Object.assign(body, { expires_in: 1e-6 }),
    );
    await scout.invoke(READ);
    await scout.invoke(READ);
    expect(grants.map((grant) => grant.refresh_token)).toEqual(['refresh-0', 'refresh-1']);
    expect(api.requests[1].headers.authorization).toBe('Bearer access-2');
  });

  test('a refused client is told why, and nothing is sent', async () => {
    const { scout, api } = await withIssuer({}, undefined, (response) =>
      Object.assign(response, { statusCode: 401, body: { error: 'invalid_client' } }),
    );
    expect(await failureOf(scout.invoke(READ))).toMatchObject({
      code: 'not_sent',
      message: expect.stringContaining('invalid_client'),
      hint: expect.stringContaining('clientSecret'),
    });
    expect(api.requests).toEqual([]);
  });

  test('a token endpoint that is down is tried again, and is not blamed on the secret', async () => {
    let failures = 1;
    const change = (response) => failures-- > 0 && Object.assign(response, { statusCode: 503, body: {} });
    expect((await (await withIssuer({}, undefined, change)).scout.invoke(READ)).status).toBe(200);
    failures = 99;
    const { hint } = await failureOf((await withIssuer({}, undefined, change)).scout.invoke(READ));
    expect(hint).toMatch(/^Try again later/);
  });

  test('an empty refresh token does not replace the one in use', async () => {
    const { scout, grants } = await withIssuer({ refreshToken: 'refresh-0' }, undefined, ({ body }) =>
      Object.assign(body, { expires_in: 1e-6, refresh_token: '' }),
    );
    await scout.invoke(READ);
    await scout.invoke(READ);
    expect(grants.map((grant) => grant.refresh_token)).toEqual(['refresh-0', 'refresh-0']);
  });

  test('a batch stops at a refused login, and tells the first reason', async () => {
    const { scout, grants } = await withIssuer({}, undefined, (response) =>
      Object.assign(response, { statusCode: 400, body: { error: { message: `Reason ${grants.length}` } } }),
    );
    const { results, failed } = await scout.invoke({ ...READ, each: Array(40).fill({}) });
    expect([failed, grants.length]).toEqual([40, 2]);
    expect(results[0].error.message).toContain('Reason 1');
  });

  test("with a base URL, the spec's token URL is not trusted", async () => {
    const { scout, grants } = await withIssuer({ baseUrl: (await startApi()).url });
    expect((await failureOf(scout.invoke(READ))).hint).toContain('--token-url');
    expect(grants).toEqual([]);
  });
});
