import { expect, test } from 'vitest';
import { parseTraceparent } from '../../src/call/traceparent.js';

const IDS = '4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7';

test.each([`00-${IDS}-01`, `01-${IDS}-01`, `cc-${IDS}-01-a-later-field`])('%s is read as version 00', (value) => {
  expect(parseTraceparent(value)).toBe(`00-${IDS}-01`);
});

test.each([
  `ff-${IDS}-01`,
  `00-${IDS}-01-more`,
  `00-${IDS}-01\r\nx-other: 1`,
  `00-${IDS}-01, 00-${IDS}-01`,
  `00-${IDS.toUpperCase()}-01`,
  `00-${IDS}`,
  '00-00000000000000000000000000000000-00f067aa0ba902b7-01',
  '00-4bf92f3577b34da6a3ce929d0e0e4736-0000000000000000-01',
  { traceparent: `00-${IDS}-01` },
])('%j is ignored', (value) => {
  expect(parseTraceparent(value)).toBeUndefined();
});
