import { afterEach, expect, test, vi } from 'vitest';
import { printNote, rewordForTerminal } from '../../src/cli/output.js';

afterEach(() => vi.restoreAllMocks());

test.each([
  ['Try search_operations or list_operations.', 'Try the search command or the list command.'],
  ['See get_operation_schema.', 'See the schema command.'],
  ['Call my_search_operations.', 'Call my_search_operations.'],
  ['Ask the user to set a token.', 'Set a token.'],
  ['If it reads, ask the user to pass --treat-as-read.', 'If it reads, pass --treat-as-read.'],
])('%j is reworded for a terminal', (message, expected) => {
  expect(rewordForTerminal(message)).toBe(expected);
});

test('a note goes to stderr, and cannot control the terminal', () => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  printNote('a\x1b[2Jb');
  expect(write.mock.calls).toEqual([['a\\u001b[2Jb\n']]);
});
