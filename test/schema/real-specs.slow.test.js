import { describe, expect, test } from 'vitest';
import { bytesOf } from '../support/bytes.js';
import { createScout } from '../support/library.js';
import { SPECS } from '../support/places.js';
import { tokensOf } from '../support/real-spec-server.js';
import { everyId, pagesOf } from '../support/walk.js';

describe.each([
  ['github', 1234],
  ['stripe', 452],
  ['graph', 11_422],
])('%s', (name, count) => {
  test('lists every operation, and opens every schema and folded path, within the limits', {
    timeout: 600_000,
  }, async () => {
    const scout = await createScout({ spec: SPECS[name] });
    let largest = 0;
    const measure = (page) => {
      largest = Math.max(largest, bytesOf(page));
    };
    const ids = everyId(scout, measure);
    expect(ids).toHaveLength(count);
    const tokens = ids.map((operation) => {
      const schema = scout.describe({ operation });
      measure(schema);
      for (const path of schema.folded ?? [])
        pagesOf((cursor) => scout.describe({ operation, path, cursor })).forEach(measure);
      expect(JSON.stringify(schema)).not.toMatch(/#\/components\/|<\/?(p|code|br)>/);
      return tokensOf(schema);
    });
    expect(largest).toBeLessThanOrEqual(8000);
    expect(tokens.sort((a, b) => a - b)[count >> 1]).toBeLessThanOrEqual(600);
  });
});
