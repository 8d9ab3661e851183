import { ScoutError } from '../base/errors.js';
import { stringifyExact } from '../base/exact-json.js';
import { getOwn, isObject, type JsonObject } from '../base/json.js';
import { getMediaKind } from '../base/media-type.js';
import { toUnicodeEscape } from '../base/text.js';
import type { Location, Operation, Parameter } from '../catalog/operation.js';
import { getPathTemplate } from '../catalog/routes.js';
import { type BodyInput, type EncodedBody, encodeBody, encodeForm } from './body.js';
import {
  type Escape,
  escapeAll,
  escapeKeepingReserved,
  expand,
  joinPairs,
  pairsOf,
  toText,
  verbatim,
} from './styles.js';

/** A request without its credentials. */
export interface HttpRequest {
  method: string;
  url: URL;
  /** By lower-case name. */
  headers: Record<string, string>;
  body?: EncodedBody;
}

export interface RequestInput {
  /** Validated values, by `Parameter.key`. */
  params: JsonObject;
  body?: BodyInput;
}

type Given = Parameter & { value: unknown };

/** OData servers want `$filter`, not `%24filter`. */
const escapeQueryName: Escape = (name) => escapeAll(name).replace(/%24|%40/g, decodeURIComponent);

export function buildRequest(operation: Operation, { params, body }: RequestInput, server: URL): HttpRequest {
  const given = operation.parameters.map((parameter) => withValue(parameter, getOwn(params, parameter.key)));
  const at = (location: Location) =>
    given.filter(
      (parameter) => parameter.location === location && (location === 'path' || parameter.value !== undefined),
    );
  // Some specs tell operations apart by a query or a fragment in the path.
  const [template = '', fixedQuery] = getPathTemplate(operation.path).split('?');
  const url = new URL(server);
  url.hash = '';
  url.pathname = `${server.pathname.replace(/\/+$/, '')}/${fillPath(template.replace(/^\//, ''), at('path'))}`;
  const filledQuery = fixedQuery?.replace(/\{([^{}]+)\}/g, (_, name) =>
    escapeAll(toText(at('path').find((parameter) => parameter.name === name)?.value ?? '')),
  );
  url.search = [server.search.slice(1), filledQuery, queryOf(at('query')), ...at('querystring').map(wholeQuery)]
    .filter(Boolean)
    .join('&');

  const encoded = body && encodeBody(body);
  const cookie = joinPairs(at('cookie').flatMap(cookiePairs), '; ');
  const headers = {
    accept: acceptOf(operation),
    ...(encoded && { 'content-type': encoded.contentType }),
    ...Object.fromEntries(at('header').map((parameter) => [parameter.name.toLowerCase(), headerValue(parameter)])),
    ...(cookie && { cookie }),
  };
  return { method: operation.method, url, headers, ...(encoded && { body: encoded }) };
}

/** A parameter with `content` is one piece of text in its media type. */
function withValue(parameter: Parameter, value: unknown): Given {
  if (value === undefined || !parameter.mediaType || getMediaKind(parameter.mediaType) === 'form')
    return { ...parameter, value };
  const isJson = getMediaKind(parameter.mediaType) === 'json';
  const style = parameter.location === 'path' || parameter.location === 'header' ? 'simple' : 'form';
  return { ...parameter, style, value: isJson ? stringifyExact(value) : toText(value) };
}

function refuse(parameter: Parameter, reason: string): ScoutError {
  return new ScoutError(
    'invalid_arguments',
    `params.${parameter.key} ${reason}.`,
    'Nothing was sent. Correct the value.',
  );
}

function fillPath(template: string, parameters: Given[]): string {
  const fillSegment = (segment: string) => {
    let used: Given | undefined;
    const filled = segment.replace(/\{([^{}]+)\}/g, (placeholder, name: string, offset: number) => {
      used = parameters.find((parameter) => parameter.name === name);
      if (!used) return placeholder;
      if (used.value === undefined) throw refuse(used, 'is required');
      // Inside OData's quotes, a quote is written twice.
      const isQuoted = segment[offset - 1] === "'" && segment[offset + placeholder.length] === "'";
      const text = expand(used, used.value, (value) => escapeAll(isQuoted ? value.replaceAll("'", "''") : value));
      return used.multiSegment ? text.replaceAll('%2F', '/') : text;
    });
    if (!used) return filled;
    // Servers and proxies resolve dot segments, some of them after decoding.
    const climbs = filled.split(/\/|%2F|%5C/).some((part) => part === '..') || filled.split('/').includes('.');
    if (climbs)
      throw refuse(used, 'cannot be or contain the path segment "." or "..", which would reach another route');
    const isRoot = used.multiSegment && filled === '' && /path/i.test(used.name) && template.endsWith(segment);
    if (filled.split('/').includes('') && !isRoot)
      throw refuse(used, 'cannot leave a path segment empty, which would reach another route');
    return filled;
  };
  return template.split('/').map(fillSegment).join('/');
}

function queryOf(parameters: Given[]): string {
  return joinPairs(
    parameters.flatMap((parameter) =>
      pairsOf(parameter, parameter.value, escapeQueryName, parameter.allowReserved ? escapeKeepingReserved : escapeAll),
    ),
  );
}

/** OpenAPI 3.2's `querystring`: one value is the whole query. */
function wholeQuery({ value }: Given): string {
  return isObject(value) ? encodeForm(value, {}) : escapeAll(toText(value));
}

function cookiePairs(parameter: Given) {
  // The `cookie` style of 3.2 escapes nothing but what would end the cookie.
  const encode: Escape =
    parameter.style === 'cookie' ? (text) => text.replace(/[^\x21-\x3a\x3c-\x7e]+/g, escapeAll) : escapeAll;
  return pairsOf(parameter, parameter.value, encode, encode);
}

function headerValue(parameter: Given): string {
  const text = expand(parameter, parameter.value, verbatim);
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(parameter.name))
    throw refuse(parameter, 'cannot be sent: its name is not a valid header name');
  if (/[^\P{Cc}\t]/u.test(text))
    throw refuse(parameter, 'is a header, and cannot hold a line break or another control character');
  if (!parameter.mediaType || getMediaKind(parameter.mediaType) !== 'json') return text;
  return text.replace(/[\u007f-\uffff]/g, toUnicodeEscape);
}

function acceptOf({ success }: Operation): string {
  const [first] = success.media;
  if (!first) return 'application/json, */*;q=0.8';
  return first.kind === 'json' ? first.type : [...success.media.map(({ type }) => type), '*/*;q=0.1'].join(', ');
}
