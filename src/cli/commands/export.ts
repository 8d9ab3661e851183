import { invalidSettingsError } from '../../base/errors.js';
import type { Engine } from '../../engine/engine.js';
import { html } from '../../export/html.js';
import { markdown } from '../../export/markdown.js';
import { smallerSpec } from '../../export/openapi.js';
import { skill } from '../../export/skill.js';
import { createPinnedDefinition } from '../../mcp/tools/pinned.js';
import { assignToolNames, listAllOperations } from '../../mcp/toolset.js';
import { writeOutput } from '../print.js';

interface Manner {
  format?: string;
  output?: string;
  api?: string;
}

const asJson = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

const BOUNDS_OF_64_BITS = new Map(
  [2n ** 63n - 1n, -(2n ** 63n), 2n ** 64n - 1n].map((bound) => [String(Number(bound)), String(bound)]),
);

/** Parsing rounded them past what a generator's 64-bit integer holds. */
function withExactBounds(text: string): string {
  return text.replace(/(?<=imum"?: )-?\d{19,20}\b/g, (digits) => BOUNDS_OF_64_BITS.get(digits) ?? digits);
}

function formatOf(output: string): string {
  if (/\.md$/i.test(output)) return /\bSKILL\.md$/.test(output) ? 'skill' : 'markdown';
  return /\.html?$/i.test(output) ? 'html' : 'openapi';
}

async function textOf(engine: Engine, { output = '', format = formatOf(output), api: name }: Manner): Promise<string> {
  const apis = name === undefined ? engine.apis.all : [engine.apis.get(name)];
  if (format === 'markdown') return markdown(engine, apis);
  if (format === 'html') return html(engine, apis);
  if (format === 'tools')
    return asJson({
      tools: assignToolNames(listAllOperations(apis)).map(([tool, pin]) => createPinnedDefinition(pin, tool)),
    });
  const [api] = apis;
  if (!api || apis.length > 1)
    throw invalidSettingsError(`The format ${format} is for one API.`, 'Name it with --api.');
  if (format === 'skill') return skill(api);
  const document = smallerSpec(api.catalog, api.auth.origins.choice);
  return withExactBounds(
    /\.ya?ml$/i.test(output)
      ? (await import('js-yaml')).dump(document, { noRefs: true, skipInvalid: true, lineWidth: -1 })
      : asJson(document),
  );
}

export async function exportApi(engine: Engine, manner: Manner): Promise<void> {
  await writeOutput(await textOf(engine, manner), manner.output);
}
