import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { NOTES } from '../support/specs.js';

test.each([
  ['', /spec:1: the file is empty/],
  ['<html><form><input type="password"></form>', /login page.*--spec-header/s],
  [
    '<html><div id="swagger-ui"></div><script>SwaggerUIBundle({url: "/v3/api-docs"})</script>',
    /Swagger UI.*\/v3\/api-docs/s,
  ],
  ['{"info": {"_postman_id": "1"}, "item": []}', /Postman collection/],
  [JSON.stringify(NOTES, null, 2).slice(0, 300), /spec:\d+:\d+: .*half-downloaded/s],
  ['openapi: 3.0.0\ninfo:\n  title: a\n version: 1\n', /spec:4:\d+: not valid YAML/],
  ['openapi: 3.0.0\n---\nopenapi: 3.1.0\n', /not valid YAML.*2 documents/],
  ['name: something else\n', /spec:1: not an OpenAPI document/],
  ['info: {}\nopenapi: 4.0.0\n', /spec:2: openapi 4.0.0 is not supported/],
  [`{"openapi": "3.1.0", "x": ${'['.repeat(100_000)}${']'.repeat(100_000)}}`, /nested more than 200/],
  [
    `openapi: 3.1.0\na0: &a0 [x, x]\n${Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n')}`,
    /aliases expand/,
  ],
])('a file that cannot be served is named for what it is: %#', async (content, message) => {
  for (const command of ['serve', 'validate']) {
    const { code, stdout, stderr } = await run([command, fileWith(content, 'spec')]);
    const isFinding = command === 'validate' && /not valid YAML/.test(message.source);
    if (!isFinding)
      expect({ code, stdout, stderr }).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
    else expect([code, stdout]).toEqual([1, expect.stringContaining('error parser')]);
    expect(stderr).not.toMatch(/\n\s+at /);
  }
});
