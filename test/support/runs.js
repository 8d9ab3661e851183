import { expect, vi } from 'vitest';
import { startApi } from './api.js';
import { folderWith } from './files.js';
import { NOTES, specOf } from './specs.js';

/** A script that plans five writes, with the texts `note 1` to `note 5`, and returns their ids. */
export const FIVE_WRITES = `
  const ids = [];
  for (const n of [1, 2, 3, 4, 5]) ids.push((await call('createNote', {}, { text: 'note ' + n })).id);
  return ids;`;

/** A script with three reads. The third is of the note `slow`. */
export const THREE_READS = `
  const notes = [];
  for (const id of ['a', 'b', 'slow']) notes.push(await call('getNote', { id }));
  return notes;`;

/** For `vi.waitFor` on a busy machine. */
export const PATIENTLY = { timeout: 30_000, interval: 10 };

/** The notes API. After `hold`, it does not answer `note 3` or the note `slow` until `release`. */
export async function startHeldApi() {
  let gate = Promise.resolve();
  let release = () => {};
  let isHolding = false;

  const api = await startApi(async ({ method, path, text }) => {
    const name = method === 'POST' ? JSON.parse(text).text : path.split('/').at(-1);
    if (name === 'note 3' || name === 'slow') {
      isHolding = true;
      await gate;
    }
    return { id: name.replace('note ', 'n') };
  });

  return {
    ...api,
    /** Also forgets the earlier requests, so that tests can share one API. */
    hold() {
      api.requests.length = 0;
      isHolding = false;
      gate = new Promise((resolve) => {
        release = resolve;
      });
    },
    release: () => release(),
    waitUntilHolding: () => vi.waitFor(() => expect(isHolding).toBe(true), PATIENTLY),
    listWritten: () => api.requests.filter(({ method }) => method === 'POST').map(({ text }) => JSON.parse(text).text),
  };
}

/**
 * Settings under which a call waits only briefly for its run, while a request to the notes API may take long.
 * That needs a second API, because a call waits for the shortest time limit of all APIs.
 */
export function withShortDeadline(api) {
  const other = specOf({ 'GET /ping': { operationId: 'ping' } });
  const folder = folderWith({ 'notes.json': NOTES, 'other.json': other });
  return {
    apis: {
      notes: { spec: `${folder}/notes.json`, baseUrl: api.url },
      other: { spec: `${folder}/other.json`, baseUrl: api.url, timeout: 0.1 },
    },
  };
}

/** The same settings, as arguments of the command. */
export function shortDeadlineFlags(api) {
  return ['--config', `${folderWith({ 'scout.json': { version: 1, ...withShortDeadline(api) } })}/scout.json`];
}

/** Calls `read_result` until the work has ended. `client` is an MCP client or the library. */
export async function finish(client, first) {
  let result = await first;
  while (result.running) {
    const args = { result: result.running.result };
    result = await (client.readResult ? client.readResult(args) : client.call('read_result', args));
  }
  return result;
}

/** Runs a script that writes, and returns the arguments that confirm its plan. */
export async function previewPlan(client, code = FIVE_WRITES) {
  const started = client.runScript ? client.runScript({ code }) : client.call('run_script', { code });
  const { confirmation, error } = await finish(client, started);
  expect(error).toBeUndefined();
  return toClaim(confirmation);
}

export function toClaim({ token, summary }) {
  return { token, summary };
}
