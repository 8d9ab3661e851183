import { groupBy, unique } from '../../base/collections.js';
import { isWebUrl } from '../../base/paths.js';
import { NAME, VERSION } from '../../base/product.js';
import { escapeControlCharacters, escapeMarkup, toUnicodeEscape } from '../../base/text.js';
import { escapeAll } from '../../request/styles.js';
import { placeOf, type Report, shortName } from './report.js';

export function json({ findings }: Report): string {
  return `${JSON.stringify(findings, null, '\t')}\n`;
}

/** In SARIF, [text](target) is a link and {0} a placeholder. */
function sarifText(message: string): string {
  return (/\]\(/.test(message) ? message.replace(/[[\]]/g, '\\$&') : message).replace(/\{\d+\}/g, '{$&}');
}

export function sarif({ findings, describe }: Report): string {
  const codes = unique(findings.map(({ code }) => code));
  const rules = codes.map((id) => {
    const { description, url } = describe(id);
    return { id, shortDescription: { text: description ?? id }, ...(url && { helpUri: url }) };
  });
  const results = findings.map(({ code, severity, message, source, range: { start, end } }) => ({
    ruleId: code,
    ruleIndex: codes.indexOf(code),
    level: ['error', 'warning'][severity] ?? 'note',
    message: { text: sarifText(message) },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: isWebUrl(source) ? source : shortName(source).split('/').map(escapeAll).join('/') },
          region: {
            startLine: start.line + 1,
            startColumn: start.character + 1,
            endLine: end.line + 1,
            endColumn: end.character + 1,
          },
        },
      },
    ],
  }));
  const run = { tool: { driver: { name: NAME, version: VERSION, rules } }, columnKind: 'utf16CodeUnits', results };
  return `${JSON.stringify({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] }, null, 2)}\n`;
}

/** A finding below the fail severity is a skipped test, so that the report fails only when the command does. */
export function junit({ findings, sources, failSeverity }: Report): string {
  const text = (raw: string) =>
    escapeMarkup(escapeControlCharacters(raw).replace(/[\p{Cs}\ufffe\uffff]/gu, toUnicodeEscape)).replaceAll(
      '\n',
      '&#10;',
    );
  const byFile = groupBy(findings, ({ source }) => source);
  const suites = unique([...sources, ...byFile.keys()]).map((source) => {
    const [own, file] = [byFile.get(source) ?? [], text(shortName(source))];
    const failures = own.filter(({ severity }) => severity <= failSeverity).length;
    const cases = own.map((finding) => {
      const element = finding.severity <= failSeverity ? 'failure' : 'skipped';
      const attributes = `name="${text(`${finding.code} (${finding.path.join('.')})`)}" classname="${file}" file="${file}" line="${finding.range.start.line + 1}"`;
      return `    <testcase ${attributes}><${element} message="${text(finding.message)}">${text(placeOf(finding))}</${element}></testcase>\n`;
    });
    const counts = `tests="${Math.max(own.length, 1)}" failures="${failures}" errors="0" skipped="${own.length - failures}"`;
    return `  <testsuite name="${file}" ${counts}>\n${cases.join('') || `    <testcase name="lint" classname="${file}"/>\n`}  </testsuite>\n`;
  });
  return `<?xml version="1.0" encoding="utf-8"?>\n<testsuites name="${NAME}">\n${suites.join('')}</testsuites>\n`;
}

/** GitHub Actions' workflow commands. */
export function github({ findings }: Report): string {
  const data = (raw: string) => escapeControlCharacters(raw).replace(/[%\n]/g, encodeURIComponent);
  const property = (raw: string) => data(raw).replace(/[:,]/g, encodeURIComponent);
  return findings
    .map(({ code, severity, message, source, range: { start, end } }) => {
      const place = `file=${property(shortName(source))},line=${start.line + 1},col=${start.character + 1},endLine=${end.line + 1},endColumn=${end.character + 1}`;
      return `::${['error', 'warning'][severity] ?? 'notice'} title=${property(code)},${place}::${data(message)}\n`;
    })
    .join('');
}
