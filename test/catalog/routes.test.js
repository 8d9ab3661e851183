import { expect, test } from 'vitest';
import { getPathTemplate, Routes } from '../../src/catalog/routes.js';

function findPaths(templates, path) {
  const routes = new Routes(templates.map((template) => ({ method: 'GET', path: template })));
  return routes.findMatches(path).map((entry) => entry.path);
}

test.each([
  ['/pets/{id}', '/pets/1', true],
  ['/pets/{id}', '/pets', false],
  ['/pets/{id}', '/pets/1/toys', false],
  ['/pets/mine', '/PETS/Mine/', true],
  ['/pets/mine', '/pets/%4Dine', true],
  ['/pets#search', '/pets?limit=1', true],
  ['/pets{?limit}', '/pets', true],
  ['/files/{name}.json', '/files/a.b.json', true],
  ['/files/{name}.json', '/files/.json', false],
  ['/files/{name}.json', '/files/a.xml', false],
  ['/compare/{base}...{head}', '/compare/main...next', true],
  ['/compare/{base}...{head}', '/compare/...next', false],
  ['/compare/{base}...{head}', '/compare/main...', false],
])('%s matches %s: %s', (template, path, matches) => {
  expect(findPaths([template], path)).toEqual(matches ? [template] : []);
});

test('a fixed segment comes before a placeholder, from left to right', () => {
  const templates = ['/{kind}/a.json', '/pets/{id}', '/pets/{id}.json', '/pets/a.json'];
  expect(findPaths(templates, '/pets/a.json')).toEqual([
    '/pets/a.json',
    '/pets/{id}.json',
    '/pets/{id}',
    '/{kind}/a.json',
  ]);
});

test.each([
  ['/pets/{id}{?a,b}{&c}', '/pets/{id}'],
  ['/files/{id}#add_shared_link', '/files/{id}'],
  ['/pets?action=feed', '/pets?action=feed'],
])('the part of %s that is sent is %s', (path, template) => {
  expect(getPathTemplate(path)).toBe(template);
});
