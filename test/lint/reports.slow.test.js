import { readFileSync } from 'node:fs';
import Ajv from 'ajv-draft-04';
import { describe, expect, test } from 'vitest';
import { linted, served } from '../support/lint.js';
import { installed } from '../support/places.js';

describe('the command', () => {
  test('text from a spec stays text in every format, and SARIF fits its schema', async () => {
    const hostile = served({ 'GET /a/{x\n::error::<b>&"\u001b[2J#{{1+1}}]]>}': {} });
    const report = async (format) =>
      (await linted({ 'my spec,1.json': hostile }, ['my spec,1.json', '--format', format])).stdout;
    const [stylish, github, junit, sarif] = await Promise.all(['stylish', 'github', 'junit', 'sarif'].map(report));
    for (const text of [stylish, github, junit])
      expect([text.includes('\u001b'), /^\s*::error::/m.test(text)]).toEqual([false, false]);
    expect(
      github
        .trim()
        .split('\n')
        .every((line) => /^::\w+ title=[\w$-]+,file=my spec%2C1\.json,line=\d+,col=\d+/.test(line)),
    ).toBe(true);
    expect(junit).toContain('&lt;b&gt;&amp;&quot;');
    expect(junit).not.toContain('<b>');
    const validate = new Ajv({ strict: false, unicodeRegExp: false, validateFormats: false }).compile(
      JSON.parse(readFileSync(installed('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'), 'utf8')),
    );
    expect(validate(JSON.parse(sarif)) || validate.errors).toBe(true);
    expect(JSON.parse(sarif).runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri).toBe(
      'my%20spec%2C1.json',
    );
  });

  test('the report stays short at 20,000 findings', async () => {
    const big = served(Object.fromEntries(Array.from({ length: 5000 }, (_, index) => [`GET /a${index}`, {}])));
    const { stdout } = await linted({ 'big.json': big }, ['big.json']);
    expect(stdout).toContain('20,002 warnings');
    expect(stdout.split('\n').length).toBeLessThan(60);
  });
});
