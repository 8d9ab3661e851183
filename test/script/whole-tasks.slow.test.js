import { expect, test } from 'vitest';
import { cleanUpLater } from '../support/clean-up.js';
import { overStdio, YES } from '../support/clients.js';
import { CONFIG_FILE, EMULATOR_TOKEN, REPO, startGitHub, startStripe } from '../support/emulators.js';
import { SPECS } from '../support/places.js';
import { tokensOf } from '../support/real-spec-server.js';
import { runTask, TASKS } from '../support/whole-tasks.js';

const MAX_TASK_TOKENS = 4500;
const MAX_TOOL_LIST_TOKENS = 1400;

test('six ordinary tasks each take one script and at most one confirmation, and few tokens together', async () => {
  const servers = {
    github: await connect(SPECS.github, await startGitHub()),
    stripe: await connect(SPECS.stripe, await startStripe()),
  };
  const done = {};
  for (const [name, task] of Object.entries(TASKS)) {
    done[name] = await runTask(task, servers[task.api].call);
  }

  await checkGitHub(servers.github, done);
  await checkStripe(servers.stripe, done);

  const exchanged = Object.values(done).flatMap((task) => task.exchanged);
  expect(exchanged.reduce((sum, value) => sum + tokensOf(value), 0)).toBeLessThanOrEqual(MAX_TASK_TOKENS);
  expect(tokensOf(await servers.github.client.listTools())).toBeLessThanOrEqual(MAX_TOOL_LIST_TOKENS);
});

async function connect(spec, emulator) {
  cleanUpLater(emulator.close);
  const options = { env: { OPENAPI_SCOUT_TOKEN: EMULATOR_TOKEN }, answer: YES };
  return { ...(await overStdio([spec, '--base-url', emulator.url], options)), send: emulator.send };
}

async function checkGitHub({ send, questions }, { unapprovedPulls, editFile, closeIssues }) {
  expect(unapprovedPulls.result.data.map(({ number }) => number)).toEqual([142, 141, 139, 138, 136, 135, 133, 132]);

  const readConfig = async (branch) => {
    const { content } = await send('GET', `${REPO}/contents/config.yml?ref=${branch}`);
    return Buffer.from(content, 'base64').toString();
  };
  expect(editFile.result).toMatchObject({ applied: 3, data: 143 });
  expect(await readConfig('main')).toBe(CONFIG_FILE);
  expect(await readConfig('longer-timeout')).toBe(CONFIG_FILE.replace('timeout: 30', 'timeout: 60'));
  expect(await send('GET', `${REPO}/pulls/143`)).toMatchObject({ head: { ref: 'longer-timeout' } });

  expect(closeIssues.preview.summary).toBe(
    '65 x PATCH /repos/acme/web/issues/{issue_number} state=closed state_reason=not_planned',
  );
  const closed = await send('GET', `${REPO}/issues?state=closed&per_page=100`);
  expect(closed.map(({ labels }) => labels[0].name)).toEqual(Array(65).fill('stale'));

  // The person is asked once for each plan, and sees the changed line and not base64.
  expect(questions).toHaveLength(2);
  expect(questions[0].message).toMatch(/-timeout: 30\n\s*\+timeout: 60/);
}

async function checkStripe({ send, questions }, { topCustomers, updateCustomers, productAndPrice }) {
  expect(topCustomers.result.data).toEqual([
    ['buyer1@example.com', 30_000],
    ['buyer50@example.org', 29_700],
    ['buyer49@example.com', 29_400],
  ]);

  const customers = [];
  for (let query = ''; customers.length < 236; query = `&starting_after=${customers.at(-1).id}`) {
    const { data } = await send('GET', `/v1/customers?limit=100${query}`);
    customers.push(...data);
  }
  const partners = customers.filter(({ metadata }) => metadata.tier === 'partner');
  expect(updateCustomers.result).toMatchObject({ applied: 118, data: 118 });
  expect(partners.map(({ email }) => email.split('@')[1])).toEqual(Array(118).fill('example.org'));

  const { product, price } = productAndPrice.result.data;
  expect(await send('GET', `/v1/products/${product}`)).toMatchObject({ name: 'Team plan' });
  expect(await send('GET', `/v1/prices/${price}`)).toMatchObject({ product, unit_amount: 4900 });
  expect(questions).toHaveLength(2);
}
