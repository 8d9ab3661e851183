import { createHash } from 'node:crypto';
import { escapeControlCharacters, escapeMarkup, formatCount } from '../base/text.js';
import type { Api } from '../call/api.js';
import type { Engine } from '../engine/engine.js';
import { getOverview } from '../engine/overview.js';
import { type Article, articlesOf } from './reference.js';

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; --line: #8884; }
body { max-width: 62rem; margin: 0 auto; padding: 0 1rem 4rem; }
header { position: sticky; top: 0; z-index: 1; display: flex; gap: 1rem; align-items: center; padding: .75rem 0; background: Canvas; }
input { flex: 1; min-width: 0; font: inherit; padding: .5rem .75rem; border: 1px solid #888; border-radius: 6px; }
h2 { margin: 1.5rem 0 .25rem; font-size: 1.15rem; } h3 { margin: 1rem 0 .25rem; font-size: .95rem; }
details { border-top: 1px solid var(--line); scroll-margin-top: 4rem; } details[open] { padding-bottom: 1rem; }
summary { padding: .4rem 0; cursor: pointer; } summary code { display: block; margin-left: 1.1rem; }
code, pre { font: 13px/1.45 ui-monospace, monospace; } code, output { opacity: .75; } summary, p, pre { overflow-wrap: anywhere; }
pre { margin: 0; padding: .6rem .75rem; white-space: pre-wrap; background: #8881; border-radius: 6px; }
mark { padding: 0 .4rem; font-size: .8rem; color: inherit; background: #f903; border-radius: 4px; }
`;

const SCRIPT = `
const box = document.querySelector('input');
const rows = [...document.querySelectorAll('details')].map((row) => [row, (row.id + ' ' + row.firstChild.textContent).toLowerCase()]);
function filter() {
  const words = box.value.toLowerCase().split(/\\s+/);
  const has = (text) => words.every((word) => text.includes(word));
  const byName = rows.some(([, name]) => has(name));
  for (const [row, name] of rows) row.hidden = !has(byName ? name : row.textContent.toLowerCase());
  for (const section of document.querySelectorAll('section')) section.hidden = !section.querySelector('details:not([hidden])');
  document.querySelector('output').value = rows.filter(([row]) => !row.hidden).length + ' of ' + rows.length;
}
box.addEventListener('input', filter);
box.value = new URLSearchParams(location.search).get('q') ?? box.value;
filter();
document.querySelector('details:target')?.setAttribute('open', '');
`;

const text = (raw: string) => escapeMarkup(escapeControlCharacters(raw));
const allowed = (source: string) => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

function article({ id, route, summary, description, marks, parts }: Article): string {
  const heading = `${text(summary || id)} ${marks.map((mark) => `<mark>${mark}</mark> `).join('')}<code>${text(route)}</code>`;
  const blocks = parts.map(([title, code]) => `<h3>${title}</h3><pre>${text(code)}</pre>`).join('');
  return `<details id="${text(id)}"><summary>${heading}</summary><p>${text(description)}</p><p>Id: <code>${text(id)}</code></p>${blocks}</details>`;
}

/** One page that loads nothing, and whose policy lets only its own script run. */
export function html(engine: Engine, apis: Api[]): string {
  const bodies = apis.map((api) => {
    const { title, description, operations, servers } = getOverview(api);
    const sections = articlesOf(engine, api).map(
      ([group, articles]) => `<section><h2>${text(group)}</h2>\n${articles.map(article).join('\n')}\n</section>`,
    );
    return `<h1>${text(title)}</h1>\n<p>${text(description)} ${formatCount(operations, 'operation')}. <code>${text(servers.join(', '))}</code></p>\n${sections.join('\n')}`;
  });
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${allowed(STYLE)}; script-src ${allowed(SCRIPT)}">
<title>${text(apis.map(({ catalog }) => catalog.spec.title).join(', '))}</title>
<style>${STYLE}</style>
<header><input type="search" aria-label="Search operations" placeholder="Search operations" autofocus><output></output></header>
<main>
${bodies.join('\n')}
</main>
<script>${SCRIPT}</script>
</html>
`;
}
