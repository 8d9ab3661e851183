import { formatList } from '../base/suggestions.js';
import { formatCount, truncate } from '../base/text.js';
import type { Api } from '../call/api.js';
import type { Catalog } from '../catalog/catalog.js';
import type { CatalogEntry } from '../catalog/entries.js';
import type { Group } from '../catalog/groups.js';
import { getOverview, listCredentialSettings, type Overview } from '../engine/overview.js';
import { getPathDepth } from '../search/paths.js';
import { escapeMarkdown, formatInlineCode } from './markdown-syntax.js';
import { createCallSections } from './skill-calls.js';
import { describePaging } from './skill-paging.js';

/** The Agent Skills format allows a name of up to 64 lower-case letters, digits and single hyphens. */
const MAX_NAME_CHARS = 64;
const NAME_WORDS = /[a-z\d]+/g;
/** The accents that Unicode normalization (NFD) separates from their letters. */
const COMBINING_MARKS = /\p{M}/gu;

// These keep the description in the front matter within the 1,024 characters that the format allows.
const MAX_TITLE_CHARS = 100;
const MAX_GROUP_NAME_CHARS = 40;
const MAX_GROUPS_IN_DESCRIPTION = 12;

const MAX_LISTED_GROUPS = 30;
const MAX_EXAMPLES_PER_GROUP = 3;
const MAX_SUMMARY_CHARS = 60;

/** Returns a SKILL.md in the Agent Skills format, which tells an agent how to use this API. */
export function exportSkill(api: Api): string {
  const { catalog, policy } = api;
  const overview = getOverview(api);
  const groups = catalog.getGroups().toSorted((a, b) => b.entries.length - a.entries.length);

  const blocks = [
    formatFrontMatter(overview.title, groups),
    ...createIntroduction(overview),
    ...createCallSections(policy),
    ...createWorkflowSection(catalog),
    ...createResourceSection(catalog, groups),
    '## Paging',
    describePaging(catalog),
    ...createCredentialSection(api),
  ];
  return `${blocks.join('\n\n')}\n`;
}

/** An agent reads the description to decide whether to load the skill. */
function formatFrontMatter(title: string, groups: Group[]): string {
  const groupNames = groups.map((group) => truncate(group.name, MAX_GROUP_NAME_CHARS));
  const description =
    `Use the ${truncate(title, MAX_TITLE_CHARS)} through the openapi-scout tools. ` +
    `Use this for tasks about its ${formatList(groupNames, MAX_GROUPS_IN_DESCRIPTION)}.`;

  // Angle brackets are removed, so that a spec cannot put tags into an agent's prompt. A JSON string is valid YAML.
  const quotedDescription = JSON.stringify(description.replace(/[<>]/g, ''));
  return ['---', `name: ${toSkillName(title)}`, `description: ${quotedDescription}`, '---'].join('\n');
}

/** "Café API v2" gives "cafe-api-v2". */
function toSkillName(title: string): string {
  const withoutAccents = title.toLowerCase().normalize('NFD').replace(COMBINING_MARKS, '');
  const words = withoutAccents.match(NAME_WORDS);
  if (!words) return 'api';

  return words.join('-').slice(0, MAX_NAME_CHARS).replace(/-$/, '');
}

function createIntroduction({ title, description, operations, servers }: Overview): string[] {
  const [server] = servers;
  const location = server ? `, at ${formatInlineCode(server)}` : '';
  const size = `It has ${formatCount(operations, 'operation')}${location}.`;

  return [`# ${escapeMarkdown(title)}`, `${escapeMarkdown(description)}\n\n${size}`.trim()];
}

function createWorkflowSection(catalog: Catalog): string[] {
  const workflows = catalog.entries.filter((entry) => entry.isWorkflow);
  if (workflows.length === 0) return [];

  const items = workflows.map((workflow) => `- ${formatOperation(catalog, workflow)}`);
  return ['## Workflows', items.join('\n')];
}

function createResourceSection(catalog: Catalog, groups: Group[]): string[] {
  const items = groups.slice(0, MAX_LISTED_GROUPS).map(({ name, entries }) => {
    const examples = pickExamples(entries).map((entry) => formatOperation(catalog, entry));
    return `- ${escapeMarkdown(name)}, ${entries.length}: ${examples.join(', ')}`;
  });
  const blocks = ['## Resources', items.join('\n')];

  const omittedCount = groups.length - MAX_LISTED_GROUPS;
  if (omittedCount > 0) blocks.push(`\`list_operations\` also lists ${formatCount(omittedCount, 'smaller group')}.`);
  return blocks;
}

/** Prefers operations that are not deprecated and have short paths, because those are usually the main ones. */
function pickExamples(entries: CatalogEntry[]): CatalogEntry[] {
  const sorted = entries.toSorted((a, b) => {
    if (a.deprecated !== b.deprecated) return a.deprecated ? 1 : -1;
    return getPathDepth(a) - getPathDepth(b);
  });
  return sorted.slice(0, MAX_EXAMPLES_PER_GROUP);
}

function formatOperation(catalog: Catalog, { id, summary }: CatalogEntry): string {
  const formattedId = formatInlineCode(catalog.qualify(id));
  if (!summary) return formattedId;

  const shortSummary = truncate(summary.replace(/\.$/, ''), MAX_SUMMARY_CHARS);
  return `${formattedId} (${escapeMarkdown(shortSummary)})`;
}

function createCredentialSection(api: Api): string[] {
  const items = listCredentialSettings(api).map(
    ({ scheme, settings }) => `- ${escapeMarkdown(scheme)}: ${settings.map(formatInlineCode).join(' or ')}`,
  );
  return [
    '## Credentials',
    'They are added for you, so never pass one as an argument. After a 401 or 403, ask the user to check:',
    items.join('\n'),
  ];
}
