// The style sheet and the script of the HTML reference. They are inlined in the page.

export const PAGE_STYLE = `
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

/**
 * Filters the operations as the reader types. It searches their ids, summaries and routes, and searches their whole
 * text only if that finds nothing. `?q=` in the URL fills the search box, and `#id` opens one operation.
 */
export const PAGE_SCRIPT = `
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
