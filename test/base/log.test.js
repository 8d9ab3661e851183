import { afterEach, expect, test, vi } from 'vitest';
import { createLog } from '../../src/base/log.js';

afterEach(() => vi.unstubAllGlobals());

function captureStderr(isTTY = false) {
  const lines = [];
  const stderr = { isTTY, write: (line) => lines.push(line) };
  vi.stubGlobal('process', { ...process, stderr });
  return lines;
}

test.each([
  [undefined, ['openapi-scout: b\n', 'openapi-scout: warn: c\n', 'openapi-scout: error: d\n']],
  ['error', ['openapi-scout: error: d\n']],
  ['silent', []],
])('the level %s leaves out what is less important', (level, expected) => {
  const lines = captureStderr();
  const log = createLog(level);
  log.debug('a');
  log.info('b');
  log.warn('c');
  log.error('d');
  expect(lines).toEqual(expected);
});

test('a message cannot pose as another entry or control the terminal', () => {
  const lines = captureStderr();
  createLog().info('a\nopenapi-scout: b\x1b[2J');
  expect(lines).toEqual(['openapi-scout: a\n  openapi-scout: b\\u001b[2J\n']);
});

test('on a terminal, an entry first erases the progress line', () => {
  const lines = captureStderr(true);
  createLog().info('a');
  expect(lines).toEqual(['\r\x1b[Kopenapi-scout: a\n']);
});
