import { expect, test } from 'vitest';
import { run } from '../support/command.js';

test('demo shows a client reading, previewing and confirming, on an API with state', async () => {
  const { code, stdout } = await run(['demo']);
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /search_operations.*"urgent":1.*get_operation_schema.*"confirmation".*confirm_operation.*"status":201.*"urgent":2/s,
  );
});
