export function table(title, rows) {
  const lines = rows.map((row) => `| ${row.join(' | ')} |`);
  console.log(`\n### ${title}\n\n${[lines[0], `|${'---|'.repeat(rows[0].length)}`, ...lines.slice(1)].join('\n')}`);
}

export const percent = (share, digits = 0) => `${(share * 100).toFixed(digits)}%`;
export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
export const median = (values) => percentile(values, 0.5);

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
