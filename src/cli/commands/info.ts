import { jsonByteLength } from '../../base/json.js';
import { formatList } from '../../base/suggestions.js';
import { formatCount, formatNumber } from '../../base/text.js';
import { getCallableOperation } from '../../call/api.js';
import type { LoadedApi } from '../../engine/apis.js';
import type { Engine } from '../../engine/engine.js';
import { getOverview, listCredentialSettings } from '../../engine/overview.js';
import { createPinnedDefinition, createToolName } from '../../mcp/tools/pinned.js';
import { createTools } from '../../mcp/toolset.js';
import { bold, plain, say, sayJson } from '../print.js';

/** Of tool definitions under the o200k tokenizer, which is too big to carry for an estimate. */
const BYTES_IN_A_TOKEN = 4.6;
const MOST_SAMPLED = 1500;

const tokensOf = (bytes: number) => Number((bytes / BYTES_IN_A_TOKEN).toPrecision(2));

function bytesAsTools(api: LoadedApi): number {
  const { entries } = api.catalog;
  const sample = entries
    .filter((_, index) => index % Math.ceil(entries.length / MOST_SAMPLED) === 0)
    .map((entry) => ({ api, operation: getCallableOperation(api, entry) }));
  return (
    (jsonByteLength(sample.map((pin) => createPinnedDefinition(pin, createToolName(pin, new Set())))) *
      entries.length) /
    Math.max(sample.length, 1)
  );
}

export function info(engine: Engine, json: boolean): void {
  const apis = engine.apis.all.map((api) => ({ ...getOverview(api), credentials: listCredentialSettings(api) }));
  const tokens = {
    scout: tokensOf(jsonByteLength([...createTools(engine, {}).values()].map(({ definition }) => definition))),
    one_tool_per_endpoint: tokensOf(engine.apis.all.reduce((sum, api) => sum + bytesAsTools(api), 0)),
  };
  if (json) {
    sayJson({ apis, tokens });
    return;
  }
  const row = (label: string, lines: string[]) =>
    say(`${bold(label.padEnd(13))}${lines.map(plain).join(`\n${' '.repeat(13)}`)}`);
  for (const { api, title, version, operations, methods, groups, servers, writes, credentials } of apis) {
    say(bold(`${api ? `${api}: ` : ''}${title} ${version}`));
    row('Operations', [
      `${formatNumber(operations)}: ${Object.entries(methods)
        .map(([method, count]) => `${formatNumber(count)} ${method}`)
        .join(', ')}`,
    ]);
    row('Groups', [
      formatList(
        groups.map(({ name, count }) => `${name} (${formatNumber(count)})`),
        30,
      ),
    ]);
    row('Servers', servers.length > 0 ? servers : ['none: give --base-url']);
    row(
      'Credentials',
      credentials.map(({ scheme, settings }) => `${scheme}: ${settings.join(', or ')}`),
    );
    row('Writes', [`${writes}\n`]);
  }
  row('Tool list', [
    `about ${formatCount(tokens.scout, 'token')}, against about ${formatNumber(tokens.one_tool_per_endpoint)} with one tool per endpoint`,
  ]);
}
