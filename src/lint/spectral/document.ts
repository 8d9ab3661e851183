import core from '@stoplight/spectral-core';
import parsers, { type IParser } from '@stoplight/spectral-parsers';
import yaml from '@stoplight/yaml';
import { looksLikeJson, parseDocument } from '../../spec/parse.js';
import type { JsonPath, Range } from '../contract.js';
import { JsonPlaces } from './json-places.js';

export interface Parsed {
  document: InstanceType<typeof core.Document>;
  /** To be called after the run. It gives the duplicate keys that the document has not reported itself. */
  settle: () => { path: JsonPath; range: Range }[];
}

const asItIs = <Value>(value: Value) => value;

/** Spectral's own parser keeps the order of numeric keys with a proxy around every object, which slows every rule. */
const PLAIN_YAML = {
  ...parsers.Yaml,
  parse: (text: string) =>
    yaml.parseWithPointers(text, { ignoreDuplicateKeys: false, mergeKeys: true, preserveKeyOrder: false }),
  trapAccess: asItIs,
} as IParser;

export async function parseForSpectral(
  text: string,
  name: string,
  source: string,
  keepsKeyOrder: boolean,
): Promise<Parsed> {
  if (keepsKeyOrder || !looksLikeJson(text)) {
    return {
      document: new core.Document(text, keepsKeyOrder ? (parsers.Yaml as IParser) : PLAIN_YAML, source),
      settle: () => [],
    };
  }
  const data = await parseDocument(text, name);
  const places = new JsonPlaces(text);
  const parser: IParser = {
    parse: () => ({ data, diagnostics: [], ast: {}, lineMap: [] }),
    getLocationForJsonPath: (_result, path) => ({ range: places.rangeOf(path) }),
    trapAccess: asItIs,
  };
  return { document: new core.Document(text, parser, source), settle: () => places.settle() };
}
