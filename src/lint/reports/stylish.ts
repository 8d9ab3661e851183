import { groupBy } from '../../base/collections.js';
import { escapeControlCharacters, formatCount, formatNumber, truncate } from '../../base/text.js';
import type { Finding } from '../contract.js';
import { placeOf, type Report } from './report.js';

const LABELS = ['error', 'warning', 'info', 'hint'];
/** A report of up to this many findings shows them all. */
const SHORT_REPORT = 40;
const SHOWN_FOR_A_RULE = 3;

// A line of a spec's own could pass for a command to the CI system that reads this output.
const oneLine = (text: string) =>
  escapeControlCharacters(truncate(text, 400)).replaceAll('\n', '\\n').replaceAll('##[', '## [');

/** For people: grouped by rule, the gravest first. */
export function stylish({ findings, known, isVerbose, isQuick, readiness }: Report): string {
  const most = isVerbose || findings.length <= SHORT_REPORT ? findings.length : SHOWN_FOR_A_RULE;
  const groups = [...groupBy(findings, ({ severity, code }) => `${severity} ${code}`)].sort(
    ([a, first], [b, second]) => Number(a[0]) - Number(b[0]) || second.length - first.length,
  );
  const lines = (finding: Finding) =>
    `  at ${oneLine(placeOf(finding))}  ${oneLine(finding.path.join('.'))}\n    - ${oneLine(finding.message)}`;
  const sections = groups.map(([key, group]) =>
    [
      `${LABELS[Number(key[0])]} ${oneLine(key.slice(2))} (${formatNumber(group.length)})`,
      ...group.slice(0, most).map(lines),
      ...(group.length > most ? [`  and ${formatNumber(group.length - most)} more`] : []),
    ].join('\n'),
  );
  const counts = LABELS.flatMap((label, severity) => {
    const count = findings.filter((finding) => finding.severity === severity).length;
    return count === 0 ? [] : [label === 'info' ? `${formatNumber(count)} info` : formatCount(count, label)];
  });
  const { operations, ready } = readiness();
  const ending = [
    counts.length > 0 ? `${counts.join(', ')}.` : known > 0 ? 'No new findings.' : 'No findings.',
    known > 0 && ` The baseline holds ${formatCount(known, 'known finding')}.`,
    groups.some(([, group]) => group.length > most) && ' --verbose shows them all.',
    `\n${formatNumber(ready)} of ${formatCount(operations, 'operation')} ${isQuick ? 'can be served' : `${ready === 1 ? 'is' : 'are'} ready for agents`}.`,
  ];
  return `${[...sections, ending.filter(Boolean).join('')].join('\n\n')}\n`;
}
