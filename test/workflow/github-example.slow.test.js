import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reply, startApi } from '../support/api.js';
import { overStdio, YES } from '../support/clients.js';
import { ROOT, SPECS } from '../support/places.js';

test('the GitHub example is found, described and run, with no write before its one confirmation', async () => {
  const api = await startApi(({ method }) =>
    method === 'GET'
      ? { state: 'open', user: { login: 'octocat' } }
      : reply(201, { html_url: 'https://example.com/c' }),
  );
  const scout = await overStdio(
    [SPECS.github, '--base-url', api.url, '--workflow', join(ROOT, 'examples/github.arazzo.yaml')],
    { answer: YES },
  );
  const { id: operation } = (await scout.call('search_operations', { query: 'triage this issue' })).results[0];
  expect(await scout.call('get_operation_schema', { operation })).toMatchObject({
    id: 'triageIssue',
    mutating: true,
    params: expect.stringContaining('labels: string[]'),
  });
  const args = { operation, params: { owner: 'a', repo: 'b', issue_number: 7, labels: ['bug'] } };
  const { confirmation } = await scout.invoke(args);
  expect(confirmation).toMatchObject({
    count: 3,
    requests: [
      { step: 'read' },
      { body: { labels: ['bug'] } },
      { body: { body: 'Thank you, @<$steps.read.outputs.author>. We will look into it.' } },
    ],
  });
  expect(api.requests).toEqual([]);
  expect(await scout.confirm({ ...args, token: confirmation.token })).toEqual({
    status: 201,
    data: { author: 'octocat', comment: 'https://example.com/c' },
  });
  expect(api.routes()).toEqual([
    'GET /repos/a/b/issues/7',
    'POST /repos/a/b/issues/7/labels',
    'POST /repos/a/b/issues/7/comments',
  ]);
  expect([api.requests[2].text, scout.questions.length]).toEqual([
    '{"body":"Thank you, @octocat. We will look into it."}',
    1,
  ]);
});
