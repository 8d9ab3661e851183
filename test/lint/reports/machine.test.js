import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatGithub, formatJunit, formatSarif } from '../../../src/lint/reports/machine-readable.js';

function finding(fields) {
  const range = { start: { line: 0, character: 2 }, end: { line: 4, character: 6 } };
  return { code: 'my-rule', severity: 0, message: 'Wrong.', path: ['info'], source: 'api.yaml', range, ...fields };
}

describe('SARIF', () => {
  const describeRule = () => ({ description: 'Checks it.', url: 'https://example.com/rule' });
  const getRun = (...findings) => JSON.parse(formatSarif({ findings, describe: describeRule })).runs[0];

  test('lists each rule once, and counts lines and columns from 1', () => {
    const { tool, results } = getRun(finding(), finding({ severity: 1 }), finding({ code: 'other', severity: 3 }));

    expect(tool.driver.rules).toMatchObject([{ id: 'my-rule', helpUri: 'https://example.com/rule' }, { id: 'other' }]);
    expect(results.map(({ ruleIndex, level }) => `${ruleIndex} ${level}`)).toEqual(['0 error', '0 warning', '1 note']);
    expect(results[0].locations[0].physicalLocation.region).toEqual({
      startLine: 1,
      startColumn: 3,
      endLine: 5,
      endColumn: 7,
    });
  });

  test.each([
    ['[a](b)', '\\[a\\](b)'],
    ['tags[0]', 'tags[0]'],
    ['{0} and {id}', '{{0}} and {id}'],
  ])('writes the message %s as %s', (message, text) => {
    expect(getRun(finding({ message })).results[0].message.text).toBe(text);
  });

  test.each([
    [resolve('specs/my api.yaml'), 'specs/my%20api.yaml'],
    ['https://example.com/a%20b.yaml', 'https://example.com/a%20b.yaml'],
  ])('writes the source as a URI, case %#', (source, uri) => {
    expect(getRun(finding({ source })).results[0].locations[0].physicalLocation.artifactLocation).toEqual({ uri });
  });
});

test('JUnit fails severe findings, skips the others, and passes a clean file', () => {
  const findings = [finding({ message: '<a> &\n"b"' }), finding({ severity: 1 })];

  expect(formatJunit({ findings, sources: ['api.yaml', 'clean.yaml'], failSeverity: 0 })).toBe(
    `<?xml version="1.0" encoding="utf-8"?>
<testsuites name="openapi-scout">
  <testsuite name="api.yaml" tests="2" failures="1" errors="0" skipped="1">
    <testcase name="my-rule (info)" classname="api.yaml" file="api.yaml" line="1"><failure message="&lt;a&gt; &amp;&#10;&quot;b&quot;">api.yaml:1:3</failure></testcase>
    <testcase name="my-rule (info)" classname="api.yaml" file="api.yaml" line="1"><skipped message="Wrong.">api.yaml:1:3</skipped></testcase>
  </testsuite>
  <testsuite name="clean.yaml" tests="1" failures="0" errors="0" skipped="0">
    <testcase name="lint" classname="clean.yaml"/>
  </testsuite>
</testsuites>
`,
  );
});

test('a GitHub workflow command encodes the characters that would end a property or the message', () => {
  const findings = [finding({ code: 'a:b', severity: 2, source: 'a,b.yaml', message: '5%, so:\nfix it' })];

  expect(formatGithub({ findings })).toBe(
    '::notice title=a%3Ab,file=a%2Cb.yaml,line=1,col=3,endLine=5,endColumn=7::5%25, so:%0Afix it\n',
  );
});
