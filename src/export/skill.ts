import { groupBy } from '../base/collections.js';
import { formatList } from '../base/suggestions.js';
import { formatCount, truncate } from '../base/text.js';
import type { Api } from '../call/api.js';
import type { CatalogEntry } from '../catalog/entries.js';
import { getOverview, listCredentialSettings } from '../engine/overview.js';
import { findPagingInputs, PAGING_NAMES } from '../paging/paging-inputs.js';
import { getPathDepth } from '../search/paths.js';
import { code, prose } from './markdown.js';

const MOST_GROUPS = 30;
const EXAMPLES_IN_A_GROUP = 3;
const MOST_SAMPLED = 400;

/** The shortest current routes, which are usually the ones that people mean. */
function typical(entries: CatalogEntry[]): CatalogEntry[] {
  return entries
    .toSorted((a, b) => Number(a.deprecated) - Number(b.deprecated) || getPathDepth(a) - getPathDepth(b))
    .slice(0, EXAMPLES_IN_A_GROUP);
}

function pagingLines({ catalog }: Api): string[] {
  const reads = catalog.entries
    .filter(({ method }) => method === 'GET')
    .sort((a, b) => getPathDepth(a) - getPathDepth(b))
    .slice(0, MOST_SAMPLED)
    .map((entry) => catalog.getOperation(entry));
  const inputs = reads.flatMap((operation) => findPagingInputs(catalog.spec, operation));
  const commonest = (...roles: RegExp[]) =>
    [
      ...groupBy(
        inputs.filter(({ name }) => roles.some((role) => role.test(name))),
        ({ path }) => path.join('.'),
      ).entries(),
    ].sort((a, b) => b[1].length - a[1].length)[0];
  const [step, size] = [
    commonest(PAGING_NAMES.token, PAGING_NAMES.after, PAGING_NAMES.page, PAGING_NAMES.offset),
    commonest(PAGING_NAMES.size),
  ];
  const ways = [
    step && code(step[0]),
    reads.some(({ success }) => success.headers.includes('link')) && 'the Link header',
  ].filter(Boolean);
  const most = size?.[1].map(({ shape }) => shape.getBound('maximum')?.value).find(Boolean);
  return [
    ways.length > 0
      ? `Most lists page by ${ways.join(' and ')}. Do not page by hand: pass \`pages\`, and the lists are joined.`
      : 'The spec shows no paging parameters. If a reply has `more`, pass `pages` to fetch the rest.',
    size ? `Set ${code(size[0])} to ${most ?? 'its largest value'} first.` : '',
    'Add `select` (JMESPath) to count, total or filter in the same call. `more` in a reply means that it is not everything.',
  ];
}

/** A SKILL.md, in the Agent Skills format. */
export function skill(api: Api): string {
  const { catalog, policy } = api;
  const { title, description, operations, servers } = getOverview(api);
  const groups = catalog.getGroups().toSorted((a, b) => b.entries.length - a.entries.length);
  const name =
    title
      .toLowerCase()
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .match(/[a-z\d]+/g)
      ?.join('-')
      .slice(0, 64)
      .replace(/-$/, '') ?? 'api';
  const purpose = `Use the ${truncate(title, 100)} through the openapi-scout tools. Use this for tasks about its ${formatList(
    groups.map((group) => truncate(group.name, 40)),
    12,
  )}.`;
  const workflows = catalog.entries.filter((entry) => entry.isWorkflow);
  const line = ({ id, summary }: CatalogEntry) =>
    `${code(catalog.qualify(id))}${summary && ` (${prose(truncate(summary.replace(/\.$/, ''), 60))})`}`;
  const writes =
    policy.confirm === 'off'
      ? 'A write is sent at once, so check with the user first.'
      : 'A write comes back as a preview. If it is what the user wants, call `confirm_operation` with its token and the same arguments.';
  return `${[
    `---\nname: ${name}\ndescription: ${JSON.stringify(purpose.replace(/[<>]/g, ''))}\n---`,
    `# ${prose(title)}`,
    `${prose(description)}\n\nIt has ${formatCount(operations, 'operation')}${servers[0] ? `, at ${code(servers[0])}` : ''}.`.trim(),
    '## Making a call',
    [
      '1. `search_operations` with a verb and a resource.',
      '2. `get_operation_schema` for the hit that fits. A parameter marked "from" names the operation that gives its value.',
      `3. \`invoke_operation\`. ${policy.readOnly ? 'This API is offered read-only.' : writes}`,
    ].join('\n'),
    'Without those tools, the `openapi-scout` command has `search`, `schema` and `call`.',
    ...(workflows.length > 0 ? ['## Whole jobs', workflows.map((entry) => `- ${line(entry)}`).join('\n')] : []),
    '## Resources',
    groups
      .slice(0, MOST_GROUPS)
      .map((group) => `- ${prose(group.name)}, ${group.entries.length}: ${typical(group.entries).map(line).join(', ')}`)
      .join('\n'),
    ...(groups.length > MOST_GROUPS
      ? [`\`list_operations\` has ${formatCount(groups.length - MOST_GROUPS, 'smaller group')}.`]
      : []),
    '## Paging',
    pagingLines(api).filter(Boolean).join(' '),
    '## Credentials',
    'They are added for you, so never pass one as an argument. After a 401 or 403, ask the user to check:',
    listCredentialSettings(api)
      .map(({ scheme, settings }) => `- ${prose(scheme)}: ${settings.map(code).join(' or ')}`)
      .join('\n'),
  ].join('\n\n')}\n`;
}
