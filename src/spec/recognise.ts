import { asObject, isObject, type JsonObject } from '../base/json.js';
import { truncate } from '../base/text.js';
import { invalidSpecError } from './parse.js';

const GIVE_A_SPEC = 'Give an OpenAPI document in JSON or YAML: it starts with a key such as "openapi: 3.1.0".';

/** Names the things that people pass by mistake, before a parser gives a misleading error about them. */
export function refuseNonDocument(text: string, name: string): void {
  const start = text.slice(0, 50_000).trimStart();
  if (text.trim() === '') throw invalidSpecError(`${name}:1: the file is empty.`, GIVE_A_SPEC);
  if (start.includes('\0'))
    throw invalidSpecError(`${name}:1: this is a binary file.`, `Unpack it first. ${GIVE_A_SPEC}`);
  if (!start.startsWith('<')) return;
  if (/swagger-ui|redoc|rapidoc|api-reference|elements-api/i.test(start)) {
    const url = /\b(?:spec-?url|data-url|url)["']?\s*[:=]\s*["']([^"']+)["']/i.exec(start)?.[1];
    throw invalidSpecError(
      `${name}:1: this is a documentation page, such as Swagger UI, and not the spec behind it.`,
      url
        ? `The page loads ${truncate(url, 200)}: give that address.`
        : 'Give the .json or .yaml address that the page loads.',
    );
  }
  if (/type=["']?password|\b(?:sign|log)[ -]?(?:in|on)\b/i.test(start)) {
    throw invalidSpecError(
      `${name}:1: this is a login page.`,
      "Pass the credential with --spec-header 'Name: value', or download the spec and give the file.",
    );
  }
  const kind = /<html|<!doctype html/i.test(start) ? 'a web page' : 'XML';
  throw invalidSpecError(
    `${name}:1: this is ${kind}, not JSON or YAML.`,
    `For a file on a code host, use its raw address. ${GIVE_A_SPEC}`,
  );
}

export interface Recognised {
  root: JsonObject;
  isSwagger2: boolean;
}

export function recognise(document: unknown, name: string, text: () => string): Recognised {
  const root = asObject(document);
  const place = (key: string) => {
    const offset = text().search(new RegExp(`(?:^|["'])${key}["']?\\s*:`, 'm'));
    return `${name}:${text().slice(0, Math.max(offset, 0)).split('\n').length}`;
  };
  const key = root.openapi === undefined ? 'swagger' : 'openapi';
  if (root[key] === undefined) throw notOpenApi(root, `${name}:1`);
  const version = String(root[key]);
  const isSwagger2 = /^2(?:\.0)*$/.test(version);
  if (!isSwagger2 && !/^3(?:\.[0-2](?:\.|$)|$)/.test(version)) {
    throw invalidSpecError(
      `${place(key)}: ${key} ${truncate(version, 40)} is not supported.`,
      'Give OpenAPI 3.0, 3.1 or 3.2, or Swagger 2.0.',
    );
  }
  if (root.paths !== undefined && root.paths !== null && !isObject(root.paths)) {
    throw invalidSpecError(
      `${place('paths')}: "paths" is not an object.`,
      'It maps each path, such as /pets, to its operations.',
    );
  }
  return { root, isSwagger2 };
}

function notOpenApi(root: JsonObject, place: string) {
  const info = asObject(root.info);
  if (info._postman_id || String(info.schema).includes('getpostman') || isObject(root.collection)) {
    return invalidSpecError(
      `${place}: this is a Postman collection.`,
      'Convert it to OpenAPI first, for example with postman-to-openapi.',
    );
  }
  const kinds = {
    asyncapi: 'an AsyncAPI document',
    arazzo: 'an Arazzo workflow',
    overlay: 'an overlay',
    $schema: 'a JSON Schema',
  };
  const kind = Object.entries(kinds).find(([key]) => key in root)?.[1];
  const reason = kind ? `this is ${kind}` : 'it has no "openapi" key at the top';
  const asConfig = 'spec' in root || 'apis' in root ? 'If it is a config file, give it with --config. ' : '';
  return invalidSpecError(`${place}: not an OpenAPI document: ${reason}.`, asConfig + GIVE_A_SPEC);
}
