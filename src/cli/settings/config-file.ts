import { dirname, resolve } from 'node:path';
import { invalidSettingsError, ScoutError } from '../../base/errors.js';
import { isObject, type JsonObject, mapValues } from '../../base/json.js';
import { isMisspelling, suggest } from '../../base/suggestions.js';
import { truncate } from '../../base/text.js';
import { parseSettings } from '../../spec/parse.js';
import { API_SETTINGS, SETTINGS, type Setting } from './table.js';
import { readTextFile } from './text-file.js';
import { type Expander, readScalar } from './values.js';

export const CONFIG_VERSION = 1;
export const PAGING_TYPES = ['link', 'cursor', 'page', 'offset', 'none'];
const PAGING_KEYS = ['type', 'items', 'next', 'param'];

export interface Config {
  values: JsonObject;
  /** APIs whose settings lack a variable. They must not stop the others. */
  unavailable: Map<string, ScoutError>;
}

export async function readConfig(path: string, expander: Expander): Promise<Config> {
  const document = await parseSettings(await readTextFile(path, 'the config'), path);
  if (!isObject(document))
    throw invalidSettingsError(
      `${path} is not a config file: it has no keys.`,
      'It needs at least "spec: <path or URL>".',
    );
  if ('openapi' in document || 'swagger' in document)
    throw invalidSettingsError(`${path} is a spec, not a config file.`, 'Give it without --config.');
  const { version = CONFIG_VERSION, $schema: _schema, apis, ...rest } = document;
  if (Number(version) !== CONFIG_VERSION) {
    throw invalidSettingsError(
      `${path} has format version ${truncate(String(version), 20)}, and this release reads version ${CONFIG_VERSION}.`,
      'Correct "version", or upgrade openapi-scout.',
    );
  }
  const reader = new ConfigReader(path, expander);
  const values = reader.section(rest, SETTINGS, '');
  const unavailable = new Map<string, ScoutError>();
  if (apis !== undefined && apis !== null) {
    values.apis = mapValues(reader.object(apis, 'apis'), (node, name) => {
      try {
        const api = reader.section(reader.object(node, `apis.${name}`), API_SETTINGS, `apis.${name}.`);
        if (api.spec === undefined)
          throw invalidSettingsError(
            `${path}: apis.${name} has no spec.`,
            'Give it the path or URL of its OpenAPI document.',
          );
        return api;
      } catch (error) {
        if (!(error instanceof ScoutError) || !error.details?.variable) throw error;
        unavailable.set(name, error);
        return {};
      }
    });
  }
  return { values, unavailable };
}

class ConfigReader {
  constructor(
    private readonly path: string,
    private readonly expander: Expander,
  ) {}

  section(node: JsonObject, settings: Setting[], prefix: string): JsonObject {
    // A key that starts with x- can hold YAML anchors.
    const given = Object.entries(node).filter(([key]) => !key.startsWith('x-'));
    const known = given.map(([key, value]) => ({
      value,
      setting: settings.find((setting) => setting.key === key) ?? this.unknown(key, settings, prefix),
    }));
    return Object.fromEntries(
      known
        .filter(({ value }) => value !== null)
        .map(({ setting, value }) => [setting.key, this.value(setting, value, prefix + setting.key)]),
    );
  }

  private unknown(key: string, settings: Setting[], prefix: string): never {
    const byFlag = settings.find(({ flag }) => flag && isMisspelling(key, flag));
    const isGlobal = prefix !== '' && SETTINGS.some((setting) => setting.key === key);
    const guess = byFlag
      ? `Did you mean ${byFlag.key}?`
      : suggest(key, [...settings.map((setting) => setting.key), ...(prefix ? [] : ['apis', 'version'])], 'keys');
    throw invalidSettingsError(
      `${this.path}: ${prefix}${truncate(key, 60)} is not a setting.`,
      isGlobal ? 'It is one for the whole server: move it to the top.' : guess,
    );
  }

  object(value: unknown, place: string): JsonObject {
    if (isObject(value)) return value;
    throw invalidSettingsError(`${this.path}: ${place} must be a map of names to values.`);
  }

  private text(value: unknown, place: string): string {
    if (typeof value === 'object') throw invalidSettingsError(`${this.path}: ${place} must be a single value.`);
    return this.expander.expand(String(value), `${this.path}: ${place}`);
  }

  private value(setting: Setting, value: unknown, place: string): unknown {
    if (setting.kind === 'pairs')
      return mapValues(this.object(value, place), (member, name) => this.text(member, `${place}.${name}`));
    if (setting.kind === 'rules')
      return mapValues(this.object(value, place), (rule, name) => this.pagingRule(rule, `${place}.${name}`));
    if (setting.kind === 'list') return [value].flat().map((item) => this.located(setting, this.text(item, place)));
    // YAML 1.1 tools write `confirm: off` as false.
    const text = setting.key === 'confirm' && /^false$/i.test(String(value)) ? 'off' : this.text(value, place);
    return readScalar(setting, this.located(setting, text), `${this.path}: ${place}`);
  }

  private located({ isPath, key }: Setting, text: string): string {
    if (/^(?:excludeO|o)perations$/.test(key) && text.startsWith('@'))
      return `@${resolve(dirname(this.path), text.slice(1))}`;
    return isPath && !/^(?:https?|file):\/\/|\n/i.test(text) ? resolve(dirname(this.path), text) : text;
  }

  private pagingRule(node: unknown, place: string): JsonObject {
    const rule = mapValues(this.object(node, place), (value, key) => {
      if (!PAGING_KEYS.includes(key))
        throw invalidSettingsError(
          `${this.path}: ${place}.${truncate(key, 60)} is not a setting.`,
          suggest(key, PAGING_KEYS, 'keys'),
        );
      return readScalar(
        { kind: 'text', choices: key === 'type' ? PAGING_TYPES : undefined },
        this.text(value, place),
        `${this.path}: ${place}.${key}`,
      );
    });
    const type = rule.type ?? (rule.param === undefined ? undefined : 'cursor');
    const missing = { cursor: ['next', 'param'], page: ['param'], offset: ['param'] }[String(type)]?.find(
      (key) => rule[key] === undefined,
    );
    if (missing) throw invalidSettingsError(`${this.path}: ${place} needs "${missing}" for paging by ${type}.`);
    return rule;
  }
}
