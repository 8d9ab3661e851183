import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import core, { type RulesetDefinition } from '@stoplight/spectral-core';
import bundler from '@stoplight/spectral-ruleset-bundler';
import { builtins } from '@stoplight/spectral-ruleset-bundler/plugins/builtins';
import { commonjs } from '@stoplight/spectral-ruleset-bundler/plugins/commonjs';
import { stdin } from '@stoplight/spectral-ruleset-bundler/plugins/stdin';
import { node } from '@stoplight/spectral-ruleset-bundler/presets/node';
import migrator from '@stoplight/spectral-ruleset-migrator';
import runtime from '@stoplight/spectral-runtime';
import { decodeText } from '../../base/decode.js';
import { describeFileError, getErrorMessage, ScoutError } from '../../base/errors.js';
import { asArray, asObject, getOwn, isObject } from '../../base/json.js';
import { isWebUrl } from '../../base/paths.js';
import { AGENT_RULESET, AGENT_RULESET_NAME } from '../agent-ruleset.js';
import { AGENT_RULES } from '../rules/all.js';
import { QUICK_OAS } from './quick-oas.js';

/** A module that exists only in the bundler. The migrator of YAML rulesets takes nothing but a path. */
const AGENT_PATH = '/openapi-scout/agent-ruleset.js';

const agentModule = {
  name: 'openapi-scout',
  resolveId: (id: string) => (id === AGENT_PATH || id === AGENT_RULESET_NAME ? `\0${AGENT_PATH}` : null),
  load: (id: string) => (id === `\0${AGENT_PATH}` ? 'export default agentRuleset;' : null),
};

async function readRulesetText(path: string): Promise<string> {
  const text = decodeText(await fs.promises.readFile(path));
  return /\.[cm]?js$/.test(path) ? text : text.replaceAll(AGENT_RULESET_NAME, AGENT_PATH);
}

/** Loads a ruleset as spectral-cli does. Like there, it is code that runs with the user's rights. */
async function definitionAt(source: string): Promise<unknown> {
  const files = { ...fs, promises: { ...fs.promises, readFile: readRulesetText } } as unknown as typeof fs;
  const isData = await migrator.isBasicRuleset(source);
  const entry = isData ? `${source.replace(/[^/\\]*$/, '')}.spectral.js` : source;
  const migrated = isData ? [stdin(await migrator.migrateRuleset(source, { format: 'esm', fs: files }), entry)] : [];
  const plugins = [
    agentModule,
    ...migrated,
    builtins({ '@stoplight/spectral-rulesets': { oas: QUICK_OAS } }),
    commonjs(),
    ...node({ fs: files, fetch: runtime.fetch }),
  ];
  const code = await bundler.bundleRuleset(entry, { target: 'node', format: 'commonjs', plugins });
  const [near, ours] = [
    createRequire(join(isWebUrl(source) ? process.cwd() : dirname(source), 'ruleset.js')),
    createRequire(import.meta.url),
  ];
  const load = (id: string): unknown => {
    if (id === AGENT_RULESET_NAME) return AGENT_RULESET;
    try {
      near.resolve(id);
    } catch {
      return ours(id);
    }
    return near(id);
  };
  const module: { exports?: unknown } = {};
  new Function('module', 'require', 'agentRuleset', code)(module, load, AGENT_RULESET);
  return module.exports;
}

/** A ruleset that tunes an agent rule means to have the agent rules. */
function withAgentRules(definition: unknown): unknown {
  const tuned = [definition, ...asArray(getOwn(definition, 'overrides'))].flatMap((part) =>
    Object.entries(asObject(getOwn(part, 'rules'))),
  );
  const tunes = tuned.some(([name, setting]) => !isObject(setting) && AGENT_RULES.some((rule) => rule.name === name));
  const extended = getOwn(definition, 'extends') ?? [];
  return tunes && !hasAgentRules(definition)
    ? { ...asObject(definition), extends: [AGENT_RULESET, ...(Array.isArray(extended) ? extended : [extended])] }
    : definition;
}

function hasAgentRules(definition: unknown): boolean {
  return definition === AGENT_RULESET || [getOwn(definition, 'extends')].flat(2).filter(isObject).some(hasAgentRules);
}

export async function loadTeamRuleset(given: string): Promise<InstanceType<typeof core.Ruleset>> {
  const source = isWebUrl(given) ? given : resolve(given);
  try {
    if (!isWebUrl(source)) await fs.promises.access(source);
    return new core.Ruleset(withAgentRules(await definitionAt(source)) as RulesetDefinition, {
      severity: 'recommended',
      source,
    });
  } catch (error) {
    const placed = (inner: unknown) =>
      [asArray(getOwn(inner, 'path')).join('.'), getErrorMessage(inner)].filter(Boolean).join(': ');
    const reason =
      asArray(getOwn(error, 'errors')).map(placed).slice(0, 5).join('; ') ||
      (getOwn(error, 'path') === source ? describeFileError(error) : getErrorMessage(error));
    throw new ScoutError(
      'invalid_settings',
      `The ruleset ${given} cannot be loaded: ${reason.replace(/\.$/, '')}.`,
      'Mend it, or name another with --ruleset.',
    );
  }
}
