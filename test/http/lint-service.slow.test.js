import { request } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { startHttp } from '../support/command.js';
import { folderWith } from '../support/files.js';
import { FLAWED, served } from '../support/lint.js';

test('lint --http lints posted specs, which can refer to no file or URL, within limits', async () => {
  const other = await startApi();
  const cwd = folderWith({ 'part.json': { description: '<script> from the disk' } });
  const { url } = await startHttp(['lint', '--max-body-bytes', '50000'], { cwd });
  const post = async (path, spec, base = url) => {
    const response = await fetch(`${base}${path}`, { method: 'POST', body: JSON.stringify({ openapi_spec: spec }) });
    return { status: response.status, ...(await response.json()) };
  };
  expect((await fetch(`${url}/health`)).status).toBe(200);
  // Uploads that stall must not hold up the rest.
  for (const _ of [1, 2, 3, 4])
    request(`${url}/lint`, { method: 'POST', headers: { 'content-length': 100 } })
      .on('error', () => {})
      .write('{');
  expect(await post('/lint', FLAWED)).toMatchObject({ status: 200, valid: false, operations: 2 });
  expect(await post('/validate', JSON.stringify(served({ 'GET /a': {} })))).toEqual({
    status: 200,
    valid: true,
    findings: [],
    operations: 1,
    ready: 1,
  });
  const refs = ['part.json', join(cwd, 'part.json'), `file://${cwd}/part.json`, `${other.url}/part.json`];
  const { findings } = await post(
    '/lint',
    JSON.stringify(served({ 'GET /a': { parameters: refs.map(($ref) => ({ $ref })) } })),
  );
  expect(findings.map(({ code }) => code)).toContain('invalid-ref');
  expect(findings.map(({ code }) => code)).not.toContain('no-script-tags-in-markdown');
  for (const text of [join(cwd, 'part.json'), other.url, '']) expect((await post('/lint', text)).status).toBe(422);
  expect(other.requests).toEqual([]);
  expect([(await post('/lint', 'x'.repeat(60_000))).status, (await post('/lint', 5)).status]).toEqual([413, 400]);
  const hasty = await startHttp(['lint', '--timeout', '0.01']);
  expect((await post('/lint', FLAWED, hasty.url)).error.message).toContain('more than 0.01 s');
});
