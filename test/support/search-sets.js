import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './places.js';

/** The ranking's weights and vocabulary are tuned on these APIs. */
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

/** The ranking is never tuned on these APIs, so they show how well it does on a new one. */
export const HELD_OUT = ['jira', 'asana', 'zoom'];

/** Reads a file with one labelled query on each line. */
export function readSet(path) {
  return readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** The labelled queries of an API in `fixtures/search`. */
export const labelled = (name) => readSet(join(ROOT, 'fixtures/search', `${name}.jsonl`));

/** For each row, the place of its first right route from 1, or Infinity. */
export function ranksOf(rows, routesFor) {
  return rows.map((row) => {
    const index = routesFor(row).findIndex((route) => row.gold.includes(route));
    return index === -1 ? Number.POSITIVE_INFINITY : index + 1;
  });
}

/** The share of ranks that are `top` or better. */
export const shareWithin = (ranks, top) => ranks.filter((rank) => rank <= top).length / ranks.length;
