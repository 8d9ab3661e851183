import { describe, expect, test } from 'vitest';
import { run } from '../support/command.js';
import { SPECS } from '../support/places.js';

describe('pinned tools', () => {
  test('too many are refused', async () => {
    expect(await run([SPECS.stripe, '--tools', 'all'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--pin'),
    });
  });
});
