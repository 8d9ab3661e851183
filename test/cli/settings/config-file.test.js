import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { parseConfig } from '../../../src/cli/settings/config-file.js';
import { VariableExpander } from '../../../src/cli/settings/expand-variables.js';

const PEM_TEXT = '-----BEGIN CERTIFICATE-----\nabc';

function parse(document) {
  return parseConfig(document, 'conf/scout.yaml', new VariableExpander({ SECONDS: '5' }));
}

test.each([
  [{ version: '1', $schema: 'a', 'x-anchors': [], token: null, apis: null }, {}],
  [
    { timeout: `\${SECONDS}`, readOnly: 'yes' },
    { timeout: 5, readOnly: true },
  ],
  [{ confirm: false }, { confirm: 'off' }],
  [{ tags: 'a,b' }, { tags: ['a,b'] }],
  [{ headers: { A: 1, B: true } }, { headers: { A: '1', B: 'true' } }],
  [{ paging: { '*': { type: 'Link' } } }, { paging: { '*': { type: 'link' } } }],
  [{ spec: 'spec.json' }, { spec: resolve('conf/spec.json') }],
  [{ overlays: ['../a.yaml', 'https://example.com/b'] }, { overlays: [resolve('a.yaml'), 'https://example.com/b'] }],
  [{ ca: PEM_TEXT }, { ca: PEM_TEXT }],
  [{ excludeOperations: ['@ids', 'getPet'] }, { excludeOperations: [`@${resolve('conf/ids')}`, 'getPet'] }],
  [{ apis: { shop: { spec: 'a.json' } } }, { apis: { shop: { spec: resolve('conf/a.json') } } }],
])('%j is read', (document, expected) => {
  expect(parse(document).values).toEqual(expected);
});

test.each([
  [['a'], 'is not a config file'],
  [{ openapi: '3.1.0' }, 'is a spec, not a config file'],
  [{ version: 2 }, 'has format version 2'],
  [{ token: ['a'] }, 'token must be a single value'],
  [{ headers: 'A: 1' }, 'headers must be a map'],
  [{ token: `\${UNSET}` }, 'token needs the variable UNSET'],
  [{ apis: { shop: {} } }, 'apis.shop has no spec'],
  [{ paging: { a: { type: 'page' } } }, 'paging.a needs "param" for paging by page'],
  [{ paging: { a: { param: 'after' } } }, 'paging.a needs "next" for paging by cursor'],
  [{ paging: { a: { type: 'token' } } }, 'paging.a.type cannot be "token"'],
])('%j is refused', (document, message) => {
  expect(() => parse(document)).toThrow(message);
});

test.each([
  [{ 'exclude-tag': 'a' }, 'exclude-tag', 'Did you mean excludeTags?'],
  [{ api_key: 'a' }, 'api_key', 'Did you mean apiKey?'],
  [{ verison: 1 }, 'verison', 'Did you mean version'],
  [{ paging: { a: { item: 'rows' } } }, 'paging.a.item', 'Did you mean items?'],
  [{ apis: { shop: { spec: 'a', auditLog: 'b' } } }, 'apis.shop.auditLog', 'move it to the top level'],
  [{ apis: { shop: { token: `\${UNSET}`, readonly: true } } }, 'apis.shop.readonly', 'Did you mean readOnly?'],
])('the unknown key in %j gets a hint', (document, keyPath, hint) => {
  const message = `conf/scout.yaml: ${keyPath} is not a setting.`;
  expect(() => parse(document)).toThrow(expect.objectContaining({ message, hint: expect.stringContaining(hint) }));
});

test('an API that needs a variable that is not set does not stop the others', () => {
  const spec = 'https://example.com/spec.json';
  const { values, unavailable } = parse({ apis: { shop: { spec, token: `\${UNSET}` }, blog: { spec } } });

  expect(values.apis).toEqual({ shop: {}, blog: { spec } });
  expect([...unavailable.keys()]).toEqual(['shop']);
  expect(unavailable.get('shop').message).toContain('apis.shop.token needs the variable UNSET');
});
