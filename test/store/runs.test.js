import { expect, test } from 'vitest';
import { Runs } from '../../src/store/runs.js';
import { createMemoryStores } from '../../src/store/store.js';

const PLAN_PROGRESS = { done: 0, total: 2, writes: [1, 2] };

test('a run whose outcome was dropped has an unknown outcome, and is not taken for one that died', async () => {
  const stores = createMemoryStores();
  await new Runs(stores, 'alice').perform('run_1', async ({ checkpoint }) => {
    await checkpoint(PLAN_PROGRESS, { needsStore: true });
    return { applied: 2 };
  });
  expect(await new Runs(stores, 'alice').getStatus('run_1')).toMatchObject({ outcome: { result: { applied: 2 } } });

  const withoutOutcomes = { ...stores, outcomes: createMemoryStores().outcomes };
  const status = await new Runs(withoutOutcomes, 'alice').getStatus('run_1');
  expect(status).toMatchObject({ state: 'finished', outcome: { error: { code: 'outcome_unknown' } } });
});

test('a run that went on without the store gives no handle, because the store could misreport it', async () => {
  const fail = () => Promise.reject(new Error('The store is down.'));
  const stores = { ...createMemoryStores(), confirmations: { put: fail, get: fail, take: fail } };
  const work = async ({ checkpoint }) => {
    await checkpoint(PLAN_PROGRESS, { needsStore: false });
    await new Promise((resolve) => setTimeout(resolve, 30));
    return { applied: 2 };
  };
  expect(await new Runs(stores, 'alice').start(work, { waitSeconds: 0.001 })).toEqual({ result: { applied: 2 } });
});
