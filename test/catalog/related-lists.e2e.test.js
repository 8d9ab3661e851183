import { expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { failureOf, scoutOn } from '../support/library.js';
import { param, specOf } from '../support/specs.js';

const operation = (operationId, parameter, more) => ({ operationId, parameters: [param(parameter, 'path')], ...more });
const SPEC = specOf({
  'GET /orgs/{org}/repos': operation('listOrgRepos', 'org'),
  'POST /orgs/{org}/repos': operation('createOrgRepo', 'org'),
  'GET /orgs/{org}': operation('getOrg', 'org'),
  'GET /user/repos': { operationId: 'listMyRepos' },
  'GET /users/{name}/repos': operation('listUserRepos', 'name'),
  'GET /teams/{id}/repos': operation('listTeamRepos', 'id', { deprecated: true }),
  'GET /admin/{id}/repos': operation('listAdminRepos', 'id', { tags: ['admin'] }),
});
const HINT = 'Check the ids in params. Some APIs also answer 404 when the credential lacks access.';

test.each([
  ['listOrgRepos', `${HINT} Or try a related list: listUserRepos (/users/{name}/repos), listMyRepos (/user/repos).`],
  ['getOrg', HINT],
])('a 404 from %s suggests only lists that are offered and current', async (name, hint) => {
  const { scout } = await scoutOn(SPEC, () => reply(404), { excludeTags: ['admin'] });
  expect((await failureOf(scout.invoke({ operation: name, params: { org: 'a' } }))).hint).toBe(hint);
});

test('an unknown operation suggests related ones', async () => {
  const { scout } = await scoutOn(SPEC);
  const { details } = await failureOf(scout.invoke({ operation: 'repos/list-for-user' }));
  expect(details.nearest.map(({ id }) => id)).toContain('listUserRepos');
});

test.each([
  [[], undefined],
  [[], '[].name'],
  [[], 'length(@)'],
  [{ total_count: 0, items: [] }, 'items[].name'],
  [{ data: [], has_more: false }, 'data'],
])('the empty list %j is not reported as truncated, with the select %s', async (answer, select) => {
  const { scout } = await scoutOn(SPEC, () => answer);
  const result = await scout.invoke({ operation: 'listMyRepos', select });
  expect(result).toEqual({ status: 200, data: select === 'length(@)' ? 0 : [] });
});
