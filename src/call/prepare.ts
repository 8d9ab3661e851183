import { ScoutError } from '../base/errors.js';
import { toCanonicalJson } from '../base/exact-json.js';
import { asObject, getOwn, isObject } from '../base/json.js';
import { formatList } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { type BodyInput, getTextBeyondValue } from '../request/body.js';
import { buildRequest, type HttpRequest, type RequestInput } from '../request/build.js';
import { requireServer } from '../request/servers.js';
import { Upload } from '../request/upload.js';
import { getBodyShape, getParamsShape } from '../schema/operation-shapes.js';
import { validate } from '../schema/validate.js';
import type { Files } from '../store/files.js';
import type { Api, Offered } from './api.js';
import { readBodyInput } from './body-input.js';
import type { CallInput } from './contract.js';
import { METHOD_OVERRIDE, nameParams } from './params-input.js';

/** A call whose arguments have passed, with the request that they make. */
export interface Prepared {
  api: Api;
  operation: Offered;
  input: RequestInput;
  request: HttpRequest;
  note?: string;
}

export interface Preparing {
  /** What `now` stands for. */
  now: number;
  files: Files;
  isPending?: (value: unknown) => boolean;
}

const MOST_PROBLEMS = 20;

export function invalidArguments(problems: string[], operationId: string): ScoutError {
  const rest = problems.length - MOST_PROBLEMS;
  const message =
    problems
      .slice(0, MOST_PROBLEMS)
      .map((problem) => truncate(problem, 700))
      .join(' ') + (rest > 0 ? ` And ${rest} more.` : '');
  return new ScoutError(
    'invalid_arguments',
    message,
    `Nothing was sent. Correct that and call again, or see get_operation_schema for ${operationId}.`,
  );
}

/** Validates, and reports every problem at once. */
export async function checkInput(api: Api, offered: Offered, given: CallInput, { now, files, isPending }: Preparing) {
  const { spec } = api.catalog;
  const trusting = !api.policy.validate;
  const named = nameParams(offered, given.params ?? {}, trusting);
  const operation = { ...offered, parameters: [...offered.parameters, ...named.added] };
  const problems = [...named.problems];
  let body: BodyInput | undefined;
  try {
    body = readBodyInput(spec, operation, given, trusting);
  } catch (error) {
    if (!(error instanceof ScoutError)) throw error;
    problems.push([error.message, error.hint].join(' '));
  }
  const media = body?.media ?? operation.body?.media[0];
  const shape = media && getBodyShape(spec, media);
  const common = { now, trusting, isPending };
  const params = validate(named.values, getParamsShape(spec, operation.parameters), 'params', {
    ...common,
    isText: !operation.isWorkflow,
    elsewhere: (name) => (shape?.properties.has(name) ? 'It belongs in body.' : undefined),
  });
  const content =
    body &&
    shape &&
    validate(body.value, shape, 'body', {
      ...common,
      isText: body.media.kind === 'form' || body.media.kind === 'multipart',
      nullRemoves: body.contentType.includes('merge-patch'),
      elsewhere: (name) => (operation.parameters.some(({ key }) => key === name) ? 'It belongs in params.' : undefined),
    });
  if (!trusting) problems.push(...params.problems, ...(content?.problems ?? []));
  const undeclared = trusting ? [] : [...params.undeclared, ...(content?.undeclared ?? [])];
  const note =
    undeclared.length > 0
      ? `Not in the spec, so the API may ignore or refuse: ${formatList(undeclared, 5)}.`
      : undefined;
  if (problems.length > 0)
    throw invalidArguments(note ? [...problems, note] : problems, api.catalog.qualify(operation.id));

  if (body && content) {
    const value = await files.loadAll(content.value);
    const ownType =
      value instanceof Upload && given.content_type === undefined && body.media.type.includes('*')
        ? value.type
        : undefined;
    const isUnchanged = body.text !== undefined && toCanonicalJson(value) === toCanonicalJson(body.value);
    body = { ...body, value, contentType: ownType ?? body.contentType, text: isUnchanged ? body.text : undefined };
  }
  return { operation, input: { params: asObject(params.value), body }, note };
}

export async function prepare(api: Api, offered: Offered, given: CallInput, preparing: Preparing): Promise<Prepared> {
  const { operation, input, note } = await checkInput(api, offered, given, preparing);
  return { api, operation, input, request: guardedRequest(api, operation, input), note };
}

/** Builds a request, and makes sure that it stays the operation that was asked for. */
export function guardedRequest(api: Api, operation: Offered, input: RequestInput): HttpRequest {
  const server = requireServer(operation.servers, api.upstream.origins.choice);
  const inPath = operation.parameters.filter(({ location }) => location === 'path');
  let request = buildRequest(operation, input, server);
  const spans = inPath.some(({ key, multiSegment }) => multiSegment && String(getOwn(input.params, key)).includes('/'));
  if (spans && api.reached(request.method, request.url).length > 0) {
    // With its slashes, the value spells another operation's route.
    const parameters = operation.parameters.map((parameter) => ({ ...parameter, multiSegment: false }));
    request = buildRequest({ ...operation, parameters }, input, server);
  }
  if (inPath.length > 0 && api.trespasses(operation, request.method, request.url)) {
    throw new ScoutError(
      'invalid_arguments',
      'These path values spell the route of another operation, which cannot be called this way.',
      'Nothing was sent. Check the values.',
    );
  }
  const override = operation.mutating ? undefined : methodOverride(request, input.body?.value);
  if (override) {
    throw new ScoutError(
      'invalid_arguments',
      `${override} could turn this read into a write, so it is refused.`,
      'Nothing was sent. Call the write operation itself.',
    );
  }
  return request;
}

export function methodOverride({ url, headers }: HttpRequest, body?: unknown): string | undefined {
  // Some servers split a query at semicolons too, and read `.` as `_` and `a[]` as `a`.
  const query = [...new URLSearchParams(url.search.replaceAll(';', '&')).keys()].map((name) =>
    name.replace(/\[.*/s, '').trim().replace(/^\./, '_'),
  );
  return [...query, ...Object.keys(headers), ...(isObject(body) ? Object.keys(body) : [])].find((name) =>
    METHOD_OVERRIDE.test(name),
  );
}

/** What a call means, whatever the order and spelling of its arguments. Files count by their hashes. */
export function identityOf({ input: { params, body } }: Pick<Prepared, 'input'>): unknown {
  return [params, body?.contentType ?? null, body?.value ?? null, (body && getTextBeyondValue(body)) ?? null];
}
