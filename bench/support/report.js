/** Prints a Markdown table under a heading. */
export function printTable(title, headings, rows) {
  const formatRow = (cells) => `| ${cells.join(' | ')} |`;
  const separator = `|${'---|'.repeat(headings.length)}`;
  console.log(['', `### ${title}`, '', formatRow(headings), separator, ...rows.map(formatRow)].join('\n'));
}

export function formatPercent(share, digits = 0) {
  return `${(share * 100).toFixed(digits)}%`;
}

/** `share` is from 0 to 1. */
export function getPercentile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * share))];
}

export function getMedian(values) {
  return getPercentile(values, 0.5);
}

/** Returns how long the work took, in milliseconds. */
export async function measureMs(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
