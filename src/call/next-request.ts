import { ScoutError } from '../base/errors.js';
import { tryParseJson } from '../base/exact-json.js';
import { asObject, withValueAtPath } from '../base/json.js';
import { readParameter } from '../catalog/operation.js';
import type { InputStep, Step } from '../paging/page.js';
import { findPagingInputs } from '../paging/paging-inputs.js';
import { guardedRequest, methodOverride, type Prepared } from './prepare.js';

/** The same call, for the page that a step leads to. */
export function atStep(prepared: Prepared, step: Step): Prepared {
  if ('link' in step) return atLink(prepared, new URL(step.link));
  return step.place === 'params' ? withParameter(prepared, step) : withField(prepared, step);
}

function atLink(prepared: Prepared, url: URL): Prepared {
  const { api, operation, request } = prepared;
  const { 'content-type': _type, ...headers } = request.headers;
  const linked = { method: 'GET', url, headers };
  if (!api.upstream.origins.owns(url))
    throw new ScoutError('not_sent', `Its link leads to ${url.origin}, which is not the API's origin.`);
  if (methodOverride(linked)) throw new ScoutError('not_sent', 'Its link overrides the method.');
  api.checkTarget(operation, url);
  return { ...prepared, request: linked };
}

function withParameter(prepared: Prepared, { path, value }: InputStep): Prepared {
  const { api, operation } = prepared;
  const input = { ...prepared.input, params: asObject(withValueAtPath(prepared.input.params, path, value)) };
  // A paging rule may name a parameter that the spec forgot.
  const forgotten = operation.parameters.some(({ key }) => key === path[0])
    ? undefined
    : readParameter({ name: path[0], in: 'query' });
  const parameters = forgotten ? [...operation.parameters, forgotten] : operation.parameters;
  return { ...prepared, input, request: guardedRequest(api, { ...operation, parameters }, input) };
}

function withField(prepared: Prepared, { path, value }: InputStep): Prepared {
  const { api, operation } = prepared;
  const media = operation.body?.media[0];
  const body = prepared.input.body ?? (media && { media, contentType: media.type, value: {} });
  // An integer beyond 2^53 came as a string, and must go back as a number.
  const field = findPagingInputs(api.catalog.spec, operation).find(
    (candidate) => candidate.path.join() === path.join(),
  );
  const typed =
    typeof value === 'string' && field?.shape.types.join() === 'integer' ? (tryParseJson(value) ?? value) : value;
  const input = {
    ...prepared.input,
    body: body && { ...body, text: undefined, value: withValueAtPath(body.value, path, typed) },
  };
  return { ...prepared, input, request: guardedRequest(api, operation, input) };
}
