import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './places.js';

/** The ranking's weights and vocabulary are tuned on these, */
export const TUNED = [
  'github',
  'stripe',
  'graph',
  'slack',
  'kubernetes',
  'box',
  'spotify',
  'twilio',
  'digitalocean',
  'gitlab',
];
/** and never on these. */
export const HELD_OUT = ['jira', 'asana', 'zoom'];

export function readSet(path) {
  return readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export const labelled = (name) => readSet(join(ROOT, 'fixtures/search', `${name}.jsonl`));

/** For each row, the place of its first right route from 1, or Infinity. */
export function ranksOf(rows, routesFor) {
  return rows.map(
    (row) => routesFor(row).findIndex((route) => row.gold.includes(route)) + 1 || Number.POSITIVE_INFINITY,
  );
}

export const shareWithin = (ranks, top) => ranks.filter((rank) => rank <= top).length / ranks.length;
