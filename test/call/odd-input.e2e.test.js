import { expect, test } from 'vitest';
import { fileWith, folderWith } from '../support/files.js';
import { failureOf, scoutOn } from '../support/library.js';
import { body, object, param, specOf, string } from '../support/specs.js';

test('__proto__ is only a name', async () => {
  const named = (value) => JSON.parse(`{"__proto__": ${JSON.stringify(value)}}`);
  const spec = specOf(
    {
      'POST /a': {
        operationId: '__proto__',
        tags: ['__proto__'],
        parameters: [param('__proto__', 'query')],
        ...body('application/json', { $ref: '#/components/schemas/__proto__' }),
      },
    },
    { components: { schemas: named(object(named(object({ a: string })))) } },
  );
  const [path, cacheDir] = [fileWith(spec), folderWith()];
  for (const _start of ['cold', 'warm']) {
    const { api, send } = await scoutOn(path, () => named({ polluted: true }), { cacheDir });
    const { data } = await send({ operation: '__proto__', params: named('x'), body: named({ a: 'y' }) });
    expect([api.requests[0].url, api.requests[0].text, JSON.stringify(data)]).toEqual([
      '/a?__proto__=x',
      '{"__proto__":{"a":"y"}}',
      '{"__proto__":{"polluted":true}}',
    ]);
  }
  expect({}.polluted).toBeUndefined();
});

test('an endless pattern or an enormous argument does not hang the server', async () => {
  const { scout } = await scoutOn(
    specOf({
      'POST /a': {
        operationId: 'a',
        parameters: [param('q', 'query', { ...string, pattern: '^(a+)+$' })],
        ...body('application/json', {}),
      },
    }),
  );
  expect(await scout.invoke({ operation: 'a', params: { q: `${'a'.repeat(100)}!` }, dry_run: true })).toHaveProperty(
    'request',
  );
  expect((await failureOf(scout.invoke({ operation: 'a', body: 'x'.repeat(17 * 1024 * 1024) }))).message).toContain(
    '16 MB',
  );
  expect(
    (await failureOf(scout.invoke({ operation: 'a', body_text: `${'['.repeat(5000)}${']'.repeat(5000)}` }))).message,
  ).toContain('100 levels');
});
