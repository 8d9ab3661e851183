import { expect, test } from 'vitest';
import { VariableExpander } from '../../../src/cli/settings/expand-variables.js';
import { parseSettingValue } from '../../../src/cli/settings/parse-value.js';
import { ALL_SETTINGS } from '../../../src/cli/settings/table.js';

function parse(key, texts) {
  const setting = ALL_SETTINGS.find((candidate) => candidate.key === key);
  return parseSettingValue(setting, texts, '--flag', new VariableExpander({ TEAM: 'blue' }));
}

test.each([
  ...['1', 'true', ' YES ', 'On'].map((text) => ['readOnly', [text], true]),
  ...['0', 'False', 'no', 'off'].map((text) => ['readOnly', [text], false]),
  ['timeout', [' 30 '], 30],
  ['timeout', ['.5'], 0.5],
  ['timeout', ['5e1'], 50],
  ['timeout', ['1', '2'], 2],
  ['confirm', [' Human '], 'human'],
  ['scope', ['read, write '], 'read, write '],
  ['tags', ['a, b,', 'c\r\nd'], ['a', 'b', 'c', 'd']],
  ['operations', ['GET /range(a,b),getPet'], ['GET /range(a,b)', 'getPet']],
  ['descriptions', ['a{1,2}\nb'], ['a{1,2}', 'b']],
  ['headers', ['Link : https://example.com, a=b', 'Empty:'], { Link: 'https://example.com, a=b', Empty: '' }],
  ['headers', [`X-Team: \${TEAM}`], { 'X-Team': 'blue' }],
  ['serverVariables', ['host=a:1=2'], { host: 'a:1=2' }],
])('%s from %j is %j', (key, texts, expected) => {
  expect(parse(key, texts)).toEqual(expected);
});

test.each([
  ['readOnly', 'maybe', '--flag must be true or false, not "maybe".'],
  ...['-1', '0x10', 'Infinity', '1e999', '1,5', ''].map((text) => [
    'timeout',
    text,
    `--flag must be a number, not "${text}".`,
  ]),
  ['confirm', 'humen', '--flag cannot be "humen".'],
  ['tags', ' , ', '--flag is empty.'],
  ['serverVariables', 'host:a', '--flag is not of the form name=value.'],
  ['headers', ': no name', "--flag is not of the form 'Name: value'."],
  // The message must not repeat a header, which may be a secret.
  ['headers', 'Bearer secret', "--flag is not of the form 'Name: value'."],
])('%s refuses %j', (key, text, message) => {
  expect(() => parse(key, [text])).toThrow(expect.objectContaining({ code: 'invalid_settings', message }));
});
