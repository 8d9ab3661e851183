// Writes the files that are made from the code. With --check, it fails if one is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const modules = ['cli/settings/table', 'cli/settings/config-file', 'lint/rules/all'].map(
  (name) => `export * from './src/${name}.ts';`,
);
const outfile = 'node_modules/.cache/openapi-scout/sources.mjs';
await build({
  absWorkingDir: process.cwd(),
  stdin: { contents: modules.join('\n'), resolveDir: '.' },
  outfile,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
});
const { SETTINGS, API_SETTINGS, CONFIG_VERSION, PAGING_TYPES, AGENT_RULES, variableOf } = await import(`../${outfile}`);

const table = (heading, rows) =>
  [heading, heading.map(() => '---'), ...rows]
    .map((row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
const literal = (text) => text.replace(/[*<[]/g, '\\$&');

function configSchema() {
  const text = { type: 'string' };
  const variable = { type: 'string', pattern: '\\$\\{' };
  const scalar = { type: ['string', 'number', 'boolean'] };
  const rule = {
    type: 'object',
    additionalProperties: false,
    properties: { type: { enum: PAGING_TYPES }, items: text, next: text, param: text },
  };
  const kinds = {
    text: { type: ['string', 'number'] },
    number: { anyOf: [{ type: 'number', minimum: 0 }, variable] },
    switch: { anyOf: [{ type: 'boolean' }, variable] },
    list: { type: ['array', 'string'], items: text },
    pairs: { type: 'object', additionalProperties: scalar },
    rules: { type: 'object', additionalProperties: rule },
  };
  const helpOf = ({ key, help }) =>
    key === 'validate' ? 'false sends arguments unchecked, for a spec that is wrong about its API' : help;
  const propertiesOf = (settings) =>
    Object.fromEntries(
      settings.map((setting) => [
        setting.key,
        {
          description: helpOf(setting),
          ...(setting.choices ? { anyOf: [{ enum: setting.choices }, variable] } : kinds[setting.kind]),
        },
      ]),
    );
  const closed = { type: 'object', additionalProperties: false, patternProperties: { '^x-': {} } };
  const apis = {
    description: 'Several APIs, by name',
    type: 'object',
    additionalProperties: { ...closed, required: ['spec'], properties: propertiesOf(API_SETTINGS) },
  };
  const properties = { $schema: text, version: { const: CONFIG_VERSION }, apis, ...propertiesOf(SETTINGS) };
  return `${JSON.stringify({ $schema: 'http://json-schema.org/draft-07/schema#', title: 'openapi-scout config', ...closed, properties }, null, 2)}\n`;
}

function settingsReference() {
  const given = ({ flag, value }) =>
    flag === undefined ? '' : `\`${value === undefined ? variableOf(flag) : `--${flag} ${value}`.trim()}\``;
  const row = (setting) => [
    given(setting),
    `\`${setting.key}\``,
    literal(setting.help) + (setting.choices ? `. One of ${setting.choices.join(', ')}` : ''),
  ];
  const sections = [...new Set(SETTINGS.map(({ section }) => section))];
  return sections
    .map(
      (name) =>
        `### ${name}\n\n${table(['Flag or variable', 'Config key', 'Meaning'], SETTINGS.filter(({ section }) => section === name).map(row))}`,
    )
    .join('\n\n');
}

async function toolReference() {
  const client = new Client({ name: 'docs', version: '1' });
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: ['dist/cli.cjs', '--demo', '--log-level', 'error'] }),
  );
  const { tools } = await client.listTools();
  await client.close();
  const section = ({ name, description, annotations, inputSchema: { properties, required = [] } }) => {
    const rows = Object.entries(properties).map(([key, property]) => [
      `\`${key}\`${required.includes(key) ? ' (required)' : ''}`,
      property.type,
      literal(property.description ?? 'As in the preview.'),
    ]);
    const marks = [
      annotations.readOnlyHint ? 'read-only' : 'destructive',
      ...(annotations.openWorldHint ? ['open-world'] : []),
    ];
    return `### ${name}\n\n${description} Annotated ${marks.join(' and ')}.\n\n${table(['Argument', 'Type', 'Meaning'], rows)}`;
  };
  return tools.map(section).join('\n\n');
}

const ruleReference = () =>
  table(
    ['Rule', 'Severity', 'Finds'],
    AGENT_RULES.map(({ name, severity, description, isBasic }) => [
      `\`${name}\``,
      severity + (isBasic ? ', in `validate` too' : ''),
      literal(description),
    ]),
  );

/** A page with the part between its two markers replaced. */
const withPart = (path, part) =>
  readFileSync(path, 'utf8').replace(
    /(<!-- generated -->\n).*(<!-- end -->)/s,
    (_, start, end) => `${start}\n${part}\n\n${end}`,
  );

const files = {
  'config.schema.json': configSchema(),
  'docs/tools.md': withPart('docs/tools.md', await toolReference()),
  'docs/configuration.md': withPart('docs/configuration.md', settingsReference()),
  'docs/lint.md': withPart('docs/lint.md', ruleReference()),
};
for (const [path, content] of Object.entries(files)) {
  if (!process.argv.includes('--check')) writeFileSync(path, content);
  else if (readFileSync(path, 'utf8') !== content) {
    console.error(`${path} is out of date. Run: npm run generate`);
    process.exitCode = 1;
  }
}
