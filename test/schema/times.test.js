import { expect, test } from 'vitest';
import { convertTime } from '../../src/schema/times.js';
import { createShape, integer, string } from './helpers.js';

const NOW = Date.parse('2025-03-31T09:00:00Z');
const NOW_SECONDS = 1_743_411_600;
const dateTime = { type: 'string', format: 'date-time' };

test.each([
  ['now', '2025-03-31T09:00:00Z'],
  ['-P7D', '2025-03-24T09:00:00Z'],
  ['now+PT1H30M', '2025-03-31T10:30:00Z'],
  ['+P2W', '2025-04-14T09:00:00Z'],
  ['-P1M', '2025-02-28T09:00:00Z'],
  ['-P1Y1M', '2024-02-29T09:00:00Z'],
  ['+PT1.5S', '2025-03-31T09:00:01Z'],
  ['P7D', undefined],
  ['-P', undefined],
  ['-P1DT', undefined],
  ['+P8000Y', undefined],
  ['2025-01-31T09:00:00Z', undefined],
])('%s in a date-time field becomes %s', (text, converted) => {
  expect(convertTime(text, createShape(dateTime), 'body.due', NOW)).toBe(converted);
});

test.each([
  ['day', { type: 'string', format: 'date' }, '2025-03-31'],
  ['startDateTime', string, '2025-03-31T09:00:00Z'],
  ['from', { ...string, description: 'An ISO 8601 timestamp.' }, '2025-03-31T09:00:00Z'],
  ['length', { ...string, description: 'An ISO 8601 duration.' }, undefined],
  ['query', string, undefined],
  ['due', { type: 'integer', format: 'unix-time' }, NOW_SECONDS],
  ['due', { type: 'string', format: 'unix-time' }, '1743411600'],
  ['created.gte', integer, NOW_SECONDS],
  ['expiresAt', integer, NOW_SECONDS],
  ['due', { ...integer, description: 'Milliseconds since the epoch.' }, 1_743_411_600_000],
  ['format', integer, undefined],
])('"now" in the field %s with the schema %j becomes %j', (name, schema, converted) => {
  expect(convertTime('now', createShape(schema), `params.${name}`, NOW)).toBe(converted);
});

test.each([
  ['1970-01-02', 86_400],
  ['1970-01-01T02:00:00+01:00', 3600],
  ['1970-01-01T02:00:00', undefined],
  ['1970-02-30', undefined],
])('%s in a Unix time field becomes %s', (text, converted) => {
  expect(convertTime(text, createShape(integer), 'params.created', NOW)).toBe(converted);
});
