import { describe, expect, test, vi } from 'vitest';
import { HANDLED, reply, startApi } from '../support/api.js';
import { startOnce } from '../support/clean-up.js';
import { CLIENTS, overHttp, overStdio, YES } from '../support/clients.js';
import { startHttp } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { NOTES } from '../support/specs.js';

const WAYS = Object.keys(CLIENTS)
  .flatMap((client) => ['stdio', 'Streamable HTTP', 'SSE'].map((transport) => ({ client, transport })))
  .filter(({ client, transport }) => transport !== 'SSE' || !client.includes('2026'));

const WRITE = { operation: 'createNote', body: { text: 'Buy milk' } };

/** Returns a function that connects a client to a new process. */
function prepareStdio(client) {
  return async ({ handler, answer } = {}) => {
    const api = await startApi(handler);
    return { api, ...(await overStdio([fileWith(NOTES), '--base-url', api.url], { client, answer })) };
  };
}

/** Returns a function that connects a new client to a server that the tests of the group share. */
function prepareHttp(client, sse) {
  let api;
  let server;
  let currentHandler;
  startOnce(async () => {
    api = await startApi((request) => currentHandler(request));
    server = await startHttp([fileWith(NOTES), '--base-url', api.url, '--sse']);
  });

  return async ({ handler = () => ({ ok: true }), answer } = {}) => {
    currentHandler = handler;
    api.requests.length = 0;
    return { api, ...(await overHttp(server.url, { client, answer, sse })) };
  };
}

describe.each(WAYS)('$client over $transport', ({ client, transport }) => {
  const connect = transport === 'stdio' ? prepareStdio(client) : prepareHttp(client, transport === 'SSE');

  test('searches, lists, reads a schema and invokes a read', async () => {
    const scout = await connect({ handler: () => ({ id: '7' }) });
    expect(scout.client.getInstructions()).toMatch(
      /Test API.*notes.*search_operations.*get_operation_schema.*invoke_operation.*confirm_operation/s,
    );
    expect((await scout.call('search_operations', { query: 'get note' })).results[0]).toEqual({
      id: 'getNote',
      route: 'GET /notes/{id}',
      summary: 'Get a note',
    });
    expect(await scout.call('list_operations', {})).toEqual({
      groups: [
        { name: 'admin', count: 1 },
        { name: 'notes', count: 5 },
      ],
    });
    expect(await scout.call('get_operation_schema', { operation: 'get /notes/{id}' })).toMatchObject({
      id: 'getNote',
      mutating: false,
      example: { params: { id: 'string' } },
    });
    expect(await scout.invoke({ operation: 'getNote', params: { id: '7' } })).toEqual({
      status: 200,
      data: { id: '7' },
    });
    expect((await scout.invoke({ operation: 'getNotes' })).error).toMatchObject({
      code: 'unknown_operation',
      hint: expect.stringContaining('getNote'),
    });
    expect(scout.api.routes()).toEqual(['GET /notes/7']);
  });

  test('sends a write once, and only with its own token', async () => {
    const { api, preview, confirm } = await connect();
    const previewed = await preview(WRITE);
    for (const wrong of [
      { token: 'ct_invented' },
      { body: { text: 'Other' } },
      { operation: 'replaceNote', params: { id: '1' } },
    ]) {
      expect((await confirm({ ...previewed, ...wrong })).error.code).toBe('confirmation_invalid');
    }
    expect(api.requests).toEqual([]);
    const outcomes = await Promise.all(Array.from({ length: 10 }, () => confirm(previewed)));
    expect(outcomes.map((outcome) => outcome.status ?? outcome.error.code).sort()).toEqual([
      200,
      ...Array(9).fill('confirmation_invalid'),
    ]);
    expect(api.requests.map(({ text }) => text)).toEqual(['{"text":"Buy milk"}']);
  });

  test('asks the person, and sends only after a yes', async () => {
    const answers = [{ action: 'decline' }, { action: 'cancel' }, { action: 'accept', content: { confirm: false } }];
    const { api, preview, confirm, questions } = await connect({ answer: () => answers.shift() ?? YES() });
    while (answers.length > 0) {
      const previewed = await preview(WRITE);
      expect((await confirm(previewed)).error.code).toBe('declined');
      expect((await confirm(previewed)).error.code).toBe('confirmation_invalid');
    }
    expect(api.requests).toEqual([]);
    const previewed = await preview(WRITE);
    await Promise.all(Array.from({ length: 10 }, () => confirm(previewed)));
    expect(api.routes()).toEqual(['POST /notes']);
    // Asking does not spend a token, so each of the racing confirmations may ask.
    expect(questions.length).toBeGreaterThanOrEqual(4);
    expect(questions[0].message).toMatch(new RegExp(`POST ${api.url}/notes.*Buy milk`, 's'));
    expect(questions[0].requestedSchema.properties).toEqual({ confirm: expect.objectContaining({ type: 'boolean' }) });
  });

  test('pages with progress, and keeps an oversized reply behind a handle', async () => {
    const items = (page) =>
      Array.from({ length: 100 }, (_, index) => ({ id: page * 100 + index, text: 'x'.repeat(100) }));
    const handler = ({ query: { page = 0 } }) =>
      reply(200, items(Number(page)), page < 2 ? { link: `</notes?page=${Number(page) + 1}>; rel="next"` } : {});
    const { api, invoke, call } = await connect({ handler });
    const progress = [];
    const { truncated } = await invoke(
      { operation: 'listNotes', pages: 5 },
      { onprogress: (event) => progress.push(event.progress) },
    );
    expect(progress.slice(0, 2)).toEqual([1, 2]);
    expect(await call('read_result', { result: truncated.result, select: 'length(@)' })).toEqual({ data: 300 });
    expect(api.requests).toHaveLength(3);
  });

  test('stops the request when the call is cancelled', async () => {
    const { api, raw } = await connect({ handler: () => HANDLED });
    const controller = new AbortController();
    const running = raw('invoke_operation', { operation: 'listNotes' }, { signal: controller.signal }).catch(
      () => 'cancelled',
    );
    await vi.waitFor(() => expect(api.requests).toHaveLength(1), 20_000);
    controller.abort();
    expect(await running).toBe('cancelled');
    await vi.waitFor(() => expect(api.requests[0].socket.destroyed).toBe(true), 20_000);
  });
});
