import { createHash } from 'node:crypto';
import { escapeControlCharacters, escapeMarkup, formatCount } from '../base/text.js';
import type { Api } from '../call/api.js';
import type { Engine } from '../engine/engine.js';
import { getOverview } from '../engine/overview.js';
import { PAGE_SCRIPT, PAGE_STYLE } from './html-assets.js';
import { listReferenceGroups, type ReferenceEntry, type ReferenceGroup } from './reference.js';

/** Returns the reference as one HTML page. The page loads nothing, and its security policy lets only its own script run. */
export function exportHtml(engine: Engine, apis: Api[]): string {
  const title = apis.map((api) => api.catalog.spec.title).join(', ');
  const content = apis.map((api) => formatApi(engine, api)).join('\n');
  const policy = `default-src 'none'; style-src ${toHashSource(PAGE_STYLE)}; script-src ${toHashSource(PAGE_SCRIPT)}`;

  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${escapeHtml(title)}</title>
<style>${PAGE_STYLE}</style>
<header><input type="search" aria-label="Search operations" placeholder="Search operations" autofocus><output></output></header>
<main>
${content}
</main>
<script>${PAGE_SCRIPT}</script>
</html>
`;
}

function formatApi(engine: Engine, api: Api): string {
  const { title, description, operations, servers } = getOverview(api);
  const operationCount = formatCount(operations, 'operation');

  return [
    `<h1>${escapeHtml(title)}</h1>`,
    `<p>${escapeHtml(description)} ${operationCount}. <code>${escapeHtml(servers.join(', '))}</code></p>`,
    listReferenceGroups(engine, api).map(formatGroup).join('\n'),
  ].join('\n');
}

function formatGroup({ name, entries }: ReferenceGroup): string {
  return `<section><h2>${escapeHtml(name)}</h2>\n${entries.map(formatEntry).join('\n')}\n</section>`;
}

function formatEntry({ id, route, summary, description, labels, codeBlocks }: ReferenceEntry): string {
  const marks = labels.map((label) => `<mark>${label}</mark> `).join('');

  // The page's script expects the summary to be the first child, so there is no white space between the elements.
  return [
    `<details id="${escapeHtml(id)}">`,
    `<summary>${escapeHtml(summary || id)} ${marks}<code>${escapeHtml(route)}</code></summary>`,
    `<p>${escapeHtml(description)}</p>`,
    `<p>Id: <code>${escapeHtml(id)}</code></p>`,
    ...codeBlocks.map(({ title, code }) => `<h3>${title}</h3><pre>${escapeHtml(code)}</pre>`),
    '</details>',
  ].join('');
}

function escapeHtml(text: string): string {
  return escapeMarkup(escapeControlCharacters(text));
}

/** A Content Security Policy allows one inline script or style by the hash of its text. */
function toHashSource(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
