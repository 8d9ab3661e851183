import { expect, test } from 'vitest';
import { createScout } from '../support/library.js';
import { specOf } from '../support/specs.js';

test('servers count at all three levels, with variables and base paths', async () => {
  const spec = specOf(
    { 'GET /root': {}, 'GET /item': {}, 'PUT /item': { servers: [{ url: 'operation.example.com/v3' }] } },
    { servers: [{ url: 'https://{region}.example.com/v1/', variables: { region: { default: 'us' } } }] },
  );
  spec.paths['/item'].servers = [{ url: 'https://item.example.com' }];
  const urlsWith = async (options) => {
    const scout = await createScout({ spec, ...options });
    return Promise.all(
      ['GET /root', 'GET /item', 'PUT /item'].map(
        async (operation) => (await scout.invoke({ operation, dry_run: true })).request.url,
      ),
    );
  };
  expect(await urlsWith({ serverVariables: { region: 'eu' } })).toEqual([
    'https://eu.example.com/v1/root',
    'https://item.example.com/item',
    'https://operation.example.com/v3/item',
  ]);
  expect(await urlsWith({ baseUrl: 'http://127.0.0.1:1/base' })).toEqual(
    ['root', 'item', 'item'].map((path) => `http://127.0.0.1:1/base/${path}`),
  );
});
