import { expect, test } from 'vitest';
import { formatStylish } from '../../../src/lint/reports/stylish.js';

function finding(code, severity, message = 'Wrong.') {
  const start = { line: 1, character: 2 };
  return { code, severity, message, path: ['info', 'title'], source: 'api.yaml', range: { start, end: start } };
}

function format(findings, fields) {
  return formatStylish({ findings, baselineCount: 0, readiness: () => ({ operations: 2, ready: 1 }), ...fields });
}

test('groups findings by rule, with the most severe and then the most frequent first', () => {
  expect(format([finding('rare', 2), finding('common', 2), finding('common', 2), finding('severe', 0)])).toBe(
    `error severe (1)
  at api.yaml:2:3  info.title
    - Wrong.

info common (2)
  at api.yaml:2:3  info.title
    - Wrong.
  at api.yaml:2:3  info.title
    - Wrong.

info rare (1)
  at api.yaml:2:3  info.title
    - Wrong.

1 error, 3 info.
1 of 2 operations is ready for agents.
`,
  );
});

test.each([
  [40, false, 40],
  [41, false, 3],
  [41, true, 41],
])('of %i findings, with verbose %s, it shows %i', (count, isVerbose, shownCount) => {
  const text = format(Array(count).fill(finding('rule', 1)), { isVerbose });

  expect(text.match(/Wrong/g)).toHaveLength(shownCount);
  expect(text.includes('--verbose')).toBe(shownCount < count);
});

test.each([
  [{ isQuick: true }, 'No findings.\n1 of 2 operations can be served.\n'],
  [
    { baselineCount: 2 },
    'No new findings. The baseline holds 2 known findings.\n1 of 2 operations is ready for agents.\n',
  ],
])('with no findings and %j', (fields, expected) => {
  expect(format([], fields)).toBe(expected);
});

test('text from a spec cannot form a command for a CI system', () => {
  expect(format([finding('rule', 0, 'a\n::error::b ##[error]c')])).toContain('- a\\n::error::b ## [error]c\n');
});
