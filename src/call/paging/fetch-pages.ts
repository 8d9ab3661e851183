import { messageOf, ScoutError } from '../../base/errors.js';
import { sha256 } from '../../base/hash.js';
import { asArray, asObject, valueAt, withValueAt } from '../../base/json.js';
import { parseUrl } from '../../base/paths.js';
import { clip, counted } from '../../base/text.js';
import { readParameter } from '../../catalog/operation.js';
import type { Answer } from '../../upstream/send.js';
import type { Content } from '../decode-reply.js';
import { guardedRequest, methodOverride, type Prepared } from '../prepare.js';
import { pagingInputs } from './inputs.js';
import { itemsPath, joinPages } from './lists.js';
import { markersOf, saysMore } from './markers.js';
import { nextStep, type Step } from './next-page.js';

export interface Fetched {
  /** Of the last page. */
  answer: Answer;
  content: Content;
  pages: number;
  /** The way to the first page that was not fetched. */
  next?: Step;
  note?: string;
}

export interface Paging {
  most: number;
  mostBytes: number;
  /** How `first` was reached, if by a cursor. */
  via?: Step;
  fetch: (page: Prepared) => Promise<{ answer: Answer; content: Content }>;
  onPage?: (count: number) => void;
}

/** The same call, for the page that a step leads to. */
export function atStep(prepared: Prepared, step: Step): Prepared {
  const { api, operation, input, request } = prepared;
  if ('link' in step) {
    const { 'content-type': _type, ...headers } = request.headers;
    const linked = { method: 'GET', url: new URL(step.link), headers };
    if (!api.upstream.origins.owns(linked.url))
      throw new ScoutError('not_sent', `its link leads to ${linked.url.origin}, which is not the API's origin`);
    if (methodOverride(linked)) throw new ScoutError('not_sent', 'its link overrides the method');
    api.checkTarget(operation, linked.url);
    return { ...prepared, request: linked };
  }
  const [key = ''] = step.path;
  // A paging rule may name a parameter that the spec forgot.
  const isDeclared = step.place === 'body' || operation.parameters.some((parameter) => parameter.key === key);
  const parameters = [
    ...operation.parameters,
    ...[isDeclared ? [] : (readParameter({ name: key, in: 'query' }) ?? [])].flat(),
  ];
  const media = operation.body?.media[0];
  const body = input.body ?? (media && { media, contentType: media.type, value: {} });
  const changed =
    step.place === 'params'
      ? { ...input, params: asObject(withValueAt(input.params, step.path, step.value)) }
      : { ...input, body: body && { ...body, text: undefined, value: withValueAt(body.value, step.path, step.value) } };
  return { ...prepared, input: changed, request: guardedRequest(api, { ...operation, parameters }, changed) };
}

function absolute(link: string, base: URL): Step | undefined {
  const url = parseUrl(link, base);
  if (url) url.username = url.password = url.hash = '';
  return url && { link: url.href };
}

/** Fetches pages until there are enough or no more. After the first, a failure only stops it early. */
export async function fetchPages(
  first: Prepared,
  { most, mostBytes, via: start, fetch, onPage }: Paging,
): Promise<Fetched> {
  const { api, operation } = first;
  const rule = api.policy.paging.get(operation.id) ?? api.policy.paging.get('*');
  const inputs = pagingInputs(api.catalog.spec, operation);
  const pages: unknown[] = [];
  const seen = new Set<string>();
  let [current, via, bytes] = [first, start, 0];
  let page = await fetch(first);
  let items: string[] | undefined;
  const ended = (next?: Step, note?: string): Fetched => {
    const content = pages.length > 1 && items ? { kind: 'json' as const, data: joinPages(pages, items) } : page.content;
    return { answer: page.answer, content, pages: pages.length, next, note };
  };
  for (;;) {
    const { answer, content } = page;
    const data = content.kind === 'json' ? content.data : undefined;
    items ??= itemsPath(data, rule?.items);
    if (most > 1 && items) {
      const list = asArray(valueAt(data, items));
      const mark = list.length > 0 ? sha256(JSON.stringify(list)) : `${current.request.url}${JSON.stringify(via)}`;
      if (seen.has(mark)) return ended(undefined, 'The API sent the same page again, so paging stopped.');
      seen.add(mark);
    }
    pages.push(data);
    bytes += answer.bytes.length;
    onPage?.(pages.length);
    const headers = answer.maskedHeaders;
    const found = nextStep({ operation, inputs, given: current.input, via, headers, data, items }, rule);
    const next = found && 'link' in found ? absolute(found.link, answer.url) : found;
    // Repeating a write for its next page is for the caller to confirm.
    if (operation.mutating && (!next || 'link' in next || !items)) return ended();
    if (!next)
      return ended(
        undefined,
        items && saysMore(markersOf(data, {}))
          ? 'The API says that there is more, but not how to get it. See its parameters.'
          : undefined,
      );
    try {
      current = atStep(current, next);
    } catch (error) {
      return ended(
        undefined,
        `This is not everything. The next page cannot be fetched: ${messageOf(error).replace(/\.?$/, '.')}`,
      );
    }
    if (pages.length >= most || !items) return ended(next);
    if (bytes >= mostBytes)
      return ended(next, `Stopped after ${counted(pages.length, 'page')}, at the limit on the size of a reply.`);
    try {
      const following = await fetch(current);
      if (following.content.kind === 'empty') return ended();
      if (following.content.kind !== 'json') throw new ScoutError('upstream_error', 'It is not JSON.');
      [page, via] = [following, next];
    } catch (error) {
      if (!(error instanceof ScoutError) || error.code === 'cancelled') throw error;
      return ended(
        next,
        `Page ${pages.length + 1} failed (${error.code}), so the data is that of ${counted(pages.length, 'page')}. ${clip(error.message, 200)}`,
      );
    }
  }
}
