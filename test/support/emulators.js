// Stateful GitHub and Stripe on loopback, from the `emulate` package, each with the records of a small company.
import { createEmulator } from 'emulate';
import { freePort } from './api.js';

export const EMULATOR_TOKEN = 'token-of-the-tests';
const REVIEWER_TOKEN = 'token-of-the-reviewer';

export const REPO = '/repos/acme/web';
export const CONFIG_FILE = [
  '# Réglages du service',
  'name: web',
  ...Array.from({ length: 40 }, (_, index) => `feature_${index}: true`),
  'timeout: 30',
  'region: eu',
  '',
].join('\n');

/**
 * The repository acme/web has config.yml, 130 open issues and 12 pull requests.
 * Every second issue has the label "stale". Pull requests 131, 134, 137 and 140 are approved.
 */
export async function startGitHub() {
  const github = await start('github', {
    tokens: {
      [EMULATOR_TOKEN]: { login: 'acme', scopes: ['repo', 'user'] },
      [REVIEWER_TOKEN]: { login: 'reviewer', scopes: ['repo', 'user'] },
    },
    github: {
      users: [{ login: 'acme' }, { login: 'reviewer' }],
      repos: [{ owner: 'acme', name: 'web', auto_init: true }],
    },
  });
  const { send } = github;

  await send('PUT', `${REPO}/collaborators/reviewer`, { permission: 'push' });
  await send('PUT', `${REPO}/contents/config.yml`, { message: 'Add the config', content: toBase64(CONFIG_FILE) });
  for (let number = 1; number <= 130; number++) {
    const labels = number % 2 === 0 ? ['stale'] : ['bug'];
    await send('POST', `${REPO}/issues`, { title: `Problem ${number}`, body: 'Steps to reproduce it.', labels });
  }

  const { object: head } = await send('GET', `${REPO}/git/ref/heads/main`);
  for (let index = 0; index < 12; index++) {
    const branch = `change-${index}`;
    await send('POST', `${REPO}/git/refs`, { ref: `refs/heads/${branch}`, sha: head.sha });
    await send('PUT', `${REPO}/contents/${branch}.txt`, { message: branch, content: toBase64(branch), branch });
    const pull = await send('POST', `${REPO}/pulls`, { title: `Change ${index}`, head: branch, base: 'main' });

    const event = ['APPROVE', 'REQUEST_CHANGES', undefined][index % 3];
    if (event) await send('POST', `${REPO}/pulls/${pull.number}/reviews`, { event, body: 'Read.' }, REVIEWER_TOKEN);
  }
  return github;
}

/**
 * There are 236 customers, and every second one has an address at example.org.
 * There are 150 payments. Payment n is of n * 100 cents, by customer (n mod 50) + 1.
 */
export async function startStripe() {
  const stripe = await start('stripe', { tokens: { [EMULATOR_TOKEN]: { login: 'acme' } } });
  const { send } = stripe;

  const ids = [];
  for (let number = 1; number <= 236; number++) {
    const email = `buyer${number}@${number % 2 === 0 ? 'example.org' : 'example.com'}`;
    const { id } = await send('POST', '/v1/customers', { name: `Customer ${number}`, email });
    ids.push(id);
  }
  for (let number = 1; number <= 150; number++) {
    await send('POST', '/v1/payment_intents', { amount: number * 100, currency: 'usd', customer: ids[number % 50] });
  }
  return stripe;
}

async function start(service, seed) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const emulator = await createEmulator({ service, port, hostname: '127.0.0.1', baseUrl: url, seed });

  /** A request that does not go through the product. */
  const send = async (method, path, body, token = EMULATOR_TOKEN) => {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const response = await fetch(url + path, { method, headers, body: body && JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${text}`);
    return text && JSON.parse(text);
  };
  return { url, send, close: () => emulator.close() };
}

function toBase64(text) {
  return Buffer.from(text).toString('base64');
}
