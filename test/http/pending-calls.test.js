import { expect, test } from 'vitest';
import { PendingCalls } from '../../src/http/pending-calls.js';

test('only the tool calls without a result or a cancellation fail at shutdown', async () => {
  const received = [];
  const sent = [];
  const transport = { onmessage: (message) => received.push(message), send: async (message) => sent.push(message) };
  const pendingCalls = new PendingCalls(transport);

  for (const id of ['answered', 'cancelled', 1]) transport.onmessage({ id, method: 'tools/call' });
  transport.onmessage({ id: 'ping', method: 'ping' });
  transport.onmessage({ method: 'notifications/cancelled', params: { requestId: 'cancelled' } });
  await transport.send({ id: 'answered', result: {} });
  // The server numbers its own requests, so one may have the id of a client's call.
  await transport.send({ id: 1, method: 'elicitation/create' });

  await pendingCalls.failAll();
  expect(received).toHaveLength(5);
  expect(sent.slice(2)).toMatchObject([
    { id: 1, result: { isError: true, content: [{ text: expect.stringContaining('"code":"not_sent"') }] } },
  ]);
});
