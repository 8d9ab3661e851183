import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { linted, served } from '../support/lint.js';
import { ROOT } from '../support/places.js';

describe('the command', () => {
  test('a baseline of format 1 is read', async () => {
    const baseline = readFileSync(join(ROOT, 'fixtures/stored/baseline-1.json'), 'utf8');
    expect(
      (
        await linted({ 'spec.json': served({ 'GET /a/{id}': {} }), 'baseline.json': baseline }, [
          'spec.json',
          '--baseline',
          'baseline.json',
        ])
      ).code,
    ).toBe(0);
  });
});
