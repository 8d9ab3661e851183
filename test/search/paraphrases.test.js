import { expect, test } from 'vitest';
import { rewriteParaphrases } from '../../src/search/paraphrases.js';

test.each([
  ['spin up a server', 'create a server'],
  ['Turn the alarm off', 'disable the alarm'],
  ['get rid of the branch', 'delete the branch'],
  ['invite a colleague', 'invite a user'],
  ['nuke what someone sent', 'delete what user send'],
  ['who am I', 'get me'],
  ['show my to do list', 'show my todo list'],
])('rewrites "%s" as "%s"', (query, expected) => {
  expect(rewriteParaphrases(query, () => false)).toBe(expected);
});

test.each([
  ['the verb is not first', 'alarms that turn off'],
  ['the particle is too far from the verb', 'turn one two three four five off'],
  ['the particle is part of another word', 'switch on-call schedule'],
  ['the informal word is part of another word', 'list fixtures'],
])('changes nothing when %s', (_reason, query) => {
  expect(rewriteParaphrases(query, () => false)).toBe(query);
});

test('keeps an informal word that the API uses itself', () => {
  expect(rewriteParaphrases('grab Staff', (word) => word === 'staff')).toBe('get Staff');
});
