import { join } from 'node:path';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { describe, expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { overStdio } from '../support/clients.js';
import { folderWith } from '../support/files.js';
import { SPECS } from '../support/places.js';

describe('several APIs', () => {
  test('GitHub and Stripe share the six tools, and keep their credentials apart', async () => {
    const [github, stripe] = [await startApi(), await startApi()];
    const apis = {
      github: { spec: SPECS.github, baseUrl: github.url, token: `\${GH}` },
      stripe: { spec: SPECS.stripe, baseUrl: stripe.url, token: `\${SK}` },
      gone: { spec: 'missing.json' },
      keyless: { spec: SPECS.slack, token: `\${UNSET}` },
    };
    const folder = folderWith({
      'config.json': { version: 1, apis },
      'keys.env': 'GH=github-token\nexport SK="stripe-token"\n',
    });
    const { client, call, invoke, log } = await overStdio([
      '--config',
      join(folder, 'config.json'),
      '--env-file',
      join(folder, 'keys.env'),
    ]);
    const first = async (args) => (await call('search_operations', args)).results[0];
    expect(await first({ query: 'refund a charge' })).toMatchObject({
      id: expect.stringMatching(/^stripe:/),
      route: expect.stringMatching(/^POST .*refund/),
    });
    expect((await first({ query: 'merge a pull request' })).id).toBe('github:pulls/merge');
    expect((await first({ query: 'list events', api: 'stripe' })).id).toBe('stripe:GetEvents');
    expect(countTokens(JSON.stringify({ tools: (await client.listTools()).tools }))).toBeLessThanOrEqual(1400);
    expect((await call('list_operations', {})).groups).toEqual([
      { name: 'github', count: 1234 },
      { name: 'stripe', count: 452 },
    ]);
    expect((await call('list_operations', { group: 'stripe:refunds' })).operations[0].id).toBe('stripe:GetRefunds');
    await invoke({ operation: 'github:GET /user' });
    await invoke({ operation: 'GetBalance' });
    expect([github, stripe].map(({ requests }) => requests.map(({ headers }) => headers.authorization))).toEqual([
      ['Bearer github-token'],
      ['Bearer stripe-token'],
    ]);
    expect(log()).toMatch(/gone is left out.*missing\.json.*keyless is left out.*UNSET/s);
    expect((await invoke({ operation: 'gone:anything' })).error.message).toContain('could not be loaded');
  });
});
