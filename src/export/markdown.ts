import type { Api } from '../call/api.js';
import type { Engine } from '../engine/engine.js';
import { getOverview } from '../engine/overview.js';
import { escapeMarkdown, formatCodeBlock, formatInlineCode } from './markdown-syntax.js';
import { listReferenceGroups, type ReferenceEntry, type ReferenceGroup } from './reference.js';

/** Returns the reference as a Markdown document. */
export function exportMarkdown(engine: Engine, apis: Api[]): string {
  const blocks = apis.flatMap((api) => createApiBlocks(engine, api)).filter((block) => block !== '');
  return `${blocks.join('\n\n')}\n`;
}

/** A block is a heading, a paragraph or a code block. */
function createApiBlocks(engine: Engine, api: Api): string[] {
  const { title, description, servers } = getOverview(api);

  const introduction = [`# ${escapeMarkdown(title)}`, escapeMarkdown(description)];
  if (servers.length > 0) introduction.push(`Servers: ${servers.map(formatInlineCode).join(', ')}`);

  return [...introduction, ...listReferenceGroups(engine, api).flatMap(createGroupBlocks)];
}

function createGroupBlocks({ name, entries }: ReferenceGroup): string[] {
  return [`## ${escapeMarkdown(name)}`, ...entries.flatMap(createEntryBlocks)];
}

function createEntryBlocks({ id, route, description, labels, codeBlocks }: ReferenceEntry): string[] {
  const labelSuffix = labels.length > 0 ? ` (${labels.join(', ')})` : '';

  const blocks = [`### ${escapeMarkdown(id)}`, `${formatInlineCode(route)}${labelSuffix}`, escapeMarkdown(description)];
  for (const { title, code } of codeBlocks) {
    blocks.push(`${title}:`, formatCodeBlock(code, 'ts'));
  }
  return blocks;
}
