import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { expect, test } from 'vitest';
import { overStdio } from '../support/clients.js';
import { fileWith } from '../support/files.js';
import { NOTES } from '../support/specs.js';

test('tools/list has seven tools, in at most 1,400 tokens', async () => {
  const { client } = await overStdio([fileWith(NOTES)], { client: 'SDK 1' });
  const { tools } = await client.listTools();

  expect(tools).toHaveLength(7);
  expect(countTokens(JSON.stringify({ tools }))).toBeLessThanOrEqual(1400);
});
