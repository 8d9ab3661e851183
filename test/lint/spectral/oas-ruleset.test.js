import { readFileSync } from 'node:fs';
import core from '@stoplight/spectral-core';
import parsers from '@stoplight/spectral-parsers';
import rulesets from '@stoplight/spectral-rulesets';
import { expect, test } from 'vitest';
import { FAST_OAS_RULESET } from '../../../src/lint/spectral/oas-ruleset.js';

const FLAWED = readFileSync(new URL('../../../fixtures/lint/flawed.yaml', import.meta.url), 'utf8');

const FLAWED_SWAGGER = `
swagger: '2.0'
info: { title: Flawed, version: '1' }
paths:
  /pets:
    get:
      responses:
        200:
          description: A pet.
          schema: { $ref: '#/definitions/Pet' }
          examples: { application/json: { age: old } }
definitions:
  Pet:
    type: object
    properties:
      age: { type: integer, x-example: young }
      name: { type: string, x-nullable: true, default: null }
`;

async function lintWith(ruleset, text) {
  const spectral = new core.Spectral();
  spectral.setRuleset({ extends: [[ruleset, 'all']] });
  return spectral.run(new core.Document(text, parsers.Yaml));
}

test.each([
  ['OpenAPI 3.0', FLAWED, 'oas3-valid-media-example'],
  ['OpenAPI 3.1', FLAWED.replace('3.0.3', '3.1.0'), 'oas3-valid-schema-example'],
  ['Swagger 2', FLAWED_SWAGGER, 'oas2-valid-media-example'],
])('gives the findings of spectral:oas for %s', { timeout: 60_000 }, async (_name, text, expectedCode) => {
  const expected = await lintWith(rulesets.oas, text);

  expect(expected.map(({ code }) => code)).toContain(expectedCode);
  expect(await lintWith(FAST_OAS_RULESET, text)).toEqual(expected);
});
