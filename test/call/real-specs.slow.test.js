import { expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { YES } from '../support/clients.js';
import { createScout, scoutOn } from '../support/library.js';
import { SPECS } from '../support/places.js';
import { serving, tokensOf } from '../support/real-spec-server.js';

test.each(['SDK 1', 'SDK 2, 2026'])(
  'GitHub with %s: search, schema, invoke and confirm send one right request',
  async (client) => {
    const scout = await serving(SPECS.github, () => reply(201, { number: 1 }), { client, answer: YES });
    const { id: operation } = (await scout.call('search_operations', { query: 'create issue' })).results[0];
    expect(await scout.call('get_operation_schema', { operation })).toMatchObject({
      route: 'POST /repos/{owner}/{repo}/issues',
      mutating: true,
      body: expect.stringContaining('title:'),
    });
    const args = { operation, params: { owner: 'acme', repo: 'web' }, body: { title: 'Broken', labels: ['bug'] } };
    const { confirmation } = await scout.invoke(args);
    expect(confirmation.request.headers.authorization).toBe('Bearer ***');
    expect(scout.api.requests).toEqual([]);
    expect(await scout.confirm({ ...args, token: confirmation.token })).toEqual({ status: 201, data: { number: 1 } });
    expect(scout.api.requests).toMatchObject([
      {
        method: 'POST',
        url: '/repos/acme/web/issues',
        text: '{"title":"Broken","labels":["bug"]}',
        headers: { authorization: 'Bearer secret-token', 'user-agent': expect.stringContaining('openapi-scout') },
      },
    ]);
  },
);

test('GitHub: every problem of a call comes at once, with the nearest right values', async () => {
  const { api, invoke } = await serving(SPECS.github);
  const { error } = await invoke({
    operation: 'issues/list-for-repo',
    params: { owner: 'a', perpage: 5, state: 'opened' },
  });
  for (const part of ['params.repo is required', 'Did you mean per_page', "Did you mean 'open'"])
    expect(error.message).toContain(part);
  expect(api.requests).toEqual([]);
});

test('GitHub: slashes stay in a file path, and uploads go to their own server', async () => {
  const scout = await createScout({ spec: SPECS.github });
  const urlOf = async (operation, params, body) =>
    (await scout.invoke({ operation, params: { owner: 'a', repo: 'b', ...params }, body, dry_run: true })).request.url;
  expect(await urlOf('repos/get-content', { path: 'docs/a b.md' })).toBe(
    'https://api.github.com/repos/a/b/contents/docs/a%20b.md',
  );
  expect(await urlOf('repos/get-commit', { ref: 'main/comments' })).toBe(
    'https://api.github.com/repos/a/b/commits/main%2Fcomments',
  );
  expect(await urlOf('repos/upload-release-asset', { release_id: 1, name: 'a.zip' }, { base64: 'aGk=' })).toBe(
    'https://uploads.github.com/repos/a/b/releases/1/assets?name=a.zip',
  );
  expect(scout.describe({ operation: 'pulls/merge' }).params).toMatch(/pull_number: integer.*from pulls\/list\b/);
});

test('GitHub: the open issues with a label, over 10 pages, are one small result', async () => {
  const issue = (number) => ({
    number,
    state: 'open',
    body: 'x'.repeat(500),
    labels: [{ name: number % 100 === 0 ? 'regression' : 'other' }],
  });
  const scout = await serving(SPECS.github, ({ query: { page = 1 }, headers }) => {
    const link =
      page < 10
        ? { link: `<http://${headers.host}/repositories/1/issues?per_page=100&page=${Number(page) + 1}>; rel="next"` }
        : {};
    return reply(
      200,
      Array.from({ length: 100 }, (_, index) => issue((page - 1) * 100 + index + 1)),
      link,
    );
  });
  const select = "[?contains(labels[].name, 'regression')].number";
  const result = await scout.invoke({
    operation: 'issues/list-for-repo',
    params: { owner: 'a', repo: 'b', state: 'open', per_page: 100 },
    pages: 20,
    select,
  });
  expect(result).toEqual({ status: 200, data: [100, 200, 300, 400, 500, 600, 700, 800, 900, 1000] });
  expect(tokensOf(result)).toBeLessThan(300);
  expect(scout.api.requests).toHaveLength(10);
});

test('Stripe: nested line items arrive as a bracketed form, under the previewed idempotency key', async () => {
  const scout = await serving(SPECS.stripe);
  const body = {
    mode: 'payment',
    success_url: 'https://example.com/a?b=c',
    line_items: [
      { price: 'price_1', quantity: 2 },
      { quantity: 1, price_data: { currency: 'usd', product_data: { name: 'Tea & cake' } } },
    ],
  };
  const { confirmation } = await scout.invoke({ operation: 'PostCheckoutSessions', body });
  await scout.confirm({ operation: 'PostCheckoutSessions', body, token: confirmation.token });
  const [{ text, headers }] = scout.api.requests;
  expect(Object.fromEntries(new URLSearchParams(text))).toEqual({
    mode: 'payment',
    success_url: 'https://example.com/a?b=c',
    'line_items[0][price]': 'price_1',
    'line_items[0][quantity]': '2',
    'line_items[1][quantity]': '1',
    'line_items[1][price_data][currency]': 'usd',
    'line_items[1][price_data][product_data][name]': 'Tea & cake',
  });
  expect(headers).toMatchObject({
    'content-type': 'application/x-www-form-urlencoded',
    authorization: 'Bearer secret-token',
    'idempotency-key': confirmation.request.headers['idempotency-key'],
  });
});

test('Stripe: queries nest, a GET has no body, and "" clears a field', async () => {
  const { api, send } = await scoutOn(SPECS.stripe);
  await send({ operation: 'GetCharges', params: { created: { gte: '-P7D' }, expand: ['data.customer'] } });
  await send({
    operation: 'PostCustomersCustomer',
    params: { customer: 'cus_1' },
    body: { address: '', metadata: { a: '' } },
  });
  const [read, write] = api.requests;
  expect(read.query['expand[0]']).toBe('data.customer');
  expect(Math.round((Date.now() / 1000 - read.query['created[gte]']) / 86_400)).toBe(7);
  expect([read.text, read.headers['content-type']]).toEqual(['', undefined]);
  expect(write.text).toBe('address=&metadata[a]=');
});

test('Stripe: the total of 2,500 charges by currency is one small result', async () => {
  const charges = Array.from({ length: 2500 }, (_, index) => ({
    id: `ch_${index}`,
    amount: index,
    currency: index % 2 ? 'eur' : 'usd',
  }));
  const scout = await serving(SPECS.stripe, ({ query }) => {
    const start = charges.findIndex(({ id }) => id === query.starting_after) + 1;
    return {
      object: 'list',
      url: '/v1/charges',
      data: charges.slice(start, start + 100),
      has_more: start + 100 < charges.length,
    };
  });
  const result = await scout.invoke({
    operation: 'GetCharges',
    params: { limit: 100 },
    pages: 100,
    select: 'sum_by(data, &currency, &amount)',
  });
  expect(result).toEqual({ status: 200, data: { usd: 1_561_250, eur: 1_562_500 } });
  expect(tokensOf(result)).toBeLessThan(300);
  expect(scout.api.requests).toHaveLength(25);
});

test('Graph beta loads, searches, calls and follows @odata.nextLink', async () => {
  const scout = await serving(SPECS.graphBeta, ({ query, headers }) =>
    query.$skiptoken
      ? { value: [2] }
      : { value: [1], '@odata.nextLink': `http://${headers.host}/me/messages?$skiptoken=a` },
  );
  expect(scout.client.getInstructions()).toContain('22,361 operations');
  expect((await scout.call('search_operations', { query: 'list my messages' })).results[0].route).toBe(
    'GET /me/messages',
  );
  const params = { $filter: "subject eq 'a'", $select: ['subject', 'from'] };
  expect(await scout.invoke({ operation: 'GET /me/messages', params, pages: 5 })).toEqual({
    status: 200,
    data: { value: [1, 2] },
  });
  expect(scout.api.requests[0].search).toBe('$filter=subject%20eq%20%27a%27&$select=subject,from');
});

test('Kubernetes: a patch gets the media type of its form, and lists page by metadata.continue', async () => {
  const { api, send } = await scoutOn(SPECS.kubernetes, ({ query }) =>
    query.continue ? { items: [2], metadata: {} } : { items: [1], metadata: { continue: 'abc' } },
  );
  const patch = { operation: 'patchCoreV1NamespacedPod', params: { name: 'a', namespace: 'b' } };
  await send({ ...patch, body: { spec: {} } });
  await send({ ...patch, body: [{ op: 'remove', path: '/a' }] });
  await send({ ...patch, body: { spec: {} }, content_type: 'application/merge-patch+json' });
  expect(api.requests.map(({ headers }) => headers['content-type'])).toEqual(
    ['strategic-merge-patch', 'json-patch', 'merge-patch'].map((type) => `application/${type}+json`),
  );
  expect((await send({ operation: 'listCoreV1Node', pages: 5 })).data).toEqual({ items: [1, 2], metadata: {} });
});
