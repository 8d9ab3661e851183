import { asArray, isObject, own, valueAt } from '../../base/json.js';
import type { Operation } from '../../catalog/operation.js';
import type { RequestInput } from '../../request/build.js';
import { givenValue, isCounter, numberIn, type PagingInput, ROLES, type Target } from './inputs.js';
import { dottedPath } from './lists.js';
import { isLinkMarker, type Marker, markersOf, nextInLinkHeader, saysMore } from './markers.js';
import type { PagingRule } from './rule.js';

/** How to ask for the next page: at a link, or with one input changed. */
export type Step =
  | { link: string }
  | (Target & { value: unknown /** The size of a full page, where it was learnt from the first. */; size?: number });

export interface Page {
  operation: Operation;
  inputs: PagingInput[];
  given: RequestInput;
  /** How this page was reached. */
  via?: Step;
  headers: Record<string, string>;
  data: unknown;
  /** Where its list is, if it has one. */
  items?: string[];
}

/** A way of paging either finds the next step, knows that this page is the last, or does not apply. */
type Finding = Step | 'end' | undefined;
type Evidence = Page & { markers: Marker[]; list: unknown[]; more: boolean | undefined };

const isBlank = (value: unknown) => value === undefined || value === null || value === '' || value === false;
const targetOf = ({ place, path }: Target) => ({ place, path });

export function nextStep(page: Page, rule: PagingRule | undefined): Step | undefined {
  const markers = markersOf(page.data, page.headers);
  const evidence = {
    ...page,
    markers,
    list: asArray(page.items && valueAt(page.data, page.items)),
    more: saysMore(markers),
  };
  const finding = byRule(evidence, rule) ?? byLinkHeader(evidence) ?? byBody(evidence);
  return finding === 'end' ? undefined : finding;
}

function byBody(page: Evidence): Finding {
  if (page.more === false) return 'end';
  const linked = page.items && byLinkField(page);
  if (linked || (page.via && 'link' in page.via)) return linked;
  return byToken(page) ?? (page.items && (byLastId(page) ?? byNumber(page)));
}

function byRule(page: Evidence, rule: PagingRule | undefined): Finding {
  if (!rule || (!rule.type && !rule.next && !rule.param)) return undefined;
  if (rule.type === 'none') return 'end';
  const value = rule.next === undefined ? undefined : valueAt(page.data, dottedPath(page.data, rule.next));
  if (rule.type === 'link' || rule.param === undefined)
    return rule.next === undefined ? undefined : typeof value === 'string' && value ? { link: value } : 'end';
  const [place, ...path] = rule.param.startsWith('body.') ? rule.param.split('.') : ['params', rule.param];
  const input = page.inputs.find((candidate) => candidate.place === place && candidate.path.join() === path.join());
  const target: Target = { place: place === 'body' ? 'body' : 'params', path };
  if (rule.type === 'page' || rule.type === 'offset') return counting(page, { ...input, ...target }, rule.type);
  return isBlank(value) || page.more === false ? 'end' : { ...target, value };
}

function byLinkHeader({ headers }: Evidence): Finding {
  const link = nextInLinkHeader(headers.link ?? '');
  return link === undefined ? (/rel="?(?:prev|first|last)/.test(headers.link ?? '') ? 'end' : undefined) : { link };
}

function byLinkField({ markers }: Evidence): Finding {
  const link = markers.find(
    (marker) =>
      isLinkMarker(marker) && typeof marker.value === 'string' && /^(?:https?:\/\/|\/)|\?.*=/.test(marker.value),
  );
  return link && { link: String(link.value) };
}

const TOKEN_MARKER =
  /^next(?:page|pagination|continuation)?(?:token|cursor|marker|key|page|offset|start|id)?$|^(?:ms)?continu(?:e|ation(?:token)?)$|^(?:end|after|pagination)?cursor$|^(?:page|pagination|skip)token$|^(?:after|marker|scrollid|bookmark|lastevaluated\w+)$/;

function byToken({ markers, inputs, given, more }: Evidence): Finding {
  const inNext = (marker: Marker) => /^next(?:page)?$/.test(marker.parent);
  // An offset that is no number is a token.
  const isOpaqueOffset = ({ name, value }: Marker) =>
    name === 'offset' && typeof value === 'string' && numberIn(value) === undefined;
  const candidates = markers.filter(
    (marker) =>
      TOKEN_MARKER.test(marker.name) || (inNext(marker) && ROLES.token.test(marker.name)) || isOpaqueOffset(marker),
  );
  let ended = false;
  for (const marker of candidates.sort(
    (a, b) => Number(b.name.startsWith('next')) - Number(a.name.startsWith('next')),
  )) {
    const { name, value } = marker;
    const named = (wanted: string) => inputs.find((input) => input.name === wanted);
    const alike = inputs.filter(
      (input) =>
        ROLES.token.test(input.name) &&
        input.name !== 'token' &&
        (typeof value === 'number') === input.shape.types.includes('integer'),
    );
    const input = named(name) ?? (name === 'nexttoken' ? undefined : named(name.replace(/^next/, ''))) ?? alike[0];
    if (!input || (isObject(value) && input.shape.likelyTypes.join() !== 'object')) continue;
    if (isBlank(value) || (name.startsWith('next') && (value === 0 || value === -1)))
      ended ||= name.startsWith('next') || candidates.length === 1;
    // Some APIs echo the cursor that they were given.
    else if (!ended && String(JSON.stringify(value)) !== JSON.stringify(givenValue(given, input)))
      return { ...targetOf(input), value };
  }
  return (ended || markers.some((marker) => isLinkMarker(marker) && marker.value === null)) && more !== true
    ? 'end'
    : undefined;
}

/** Stripe's way: the id of the last item, or of the first when paging backwards. */
function byLastId({ inputs, given, list, more }: Evidence): Finding {
  const before = inputs.find((input) => ROLES.before.test(input.name) && givenValue(given, input) !== undefined);
  const after = inputs.find((input) => ROLES.after.test(input.name) && !/date|time/.test(input.shape.format ?? ''));
  const input = after && before ? before : after;
  const id = own(input === before ? list[0] : list.at(-1), 'id');
  return more && input && !isBlank(id) ? { ...targetOf(input), value: id } : undefined;
}

function byNumber(page: Evidence): Finding {
  const { inputs, operation, via, more, given } = page;
  const counter = (role: RegExp) => inputs.find((input) => role.test(input.name) && isCounter(input));
  const [number, offset] = [counter(ROLES.page), counter(ROLES.offset)];
  const input = offset && (!number || givenValue(given, offset) !== undefined) ? offset : number;
  if (!input || (via && 'path' in via && via.path.join() !== input.path.join())) return undefined;
  // Where the spec promises a link, its absence is the end.
  const isOData = page.markers.some(({ name }) => name === 'odatacontext') || input.path[0] === '$skip';
  if (more !== true && (operation.success.headers.includes('link') || isOData)) return 'end';
  return counting(page, input, input === number ? 'page' : 'offset');
}

function counting(page: Evidence, input: Target & Partial<PagingInput>, type: 'page' | 'offset'): Finding {
  const { markers, inputs, given, list, more, via } = page;
  const told = (name: RegExp) =>
    markers
      .map((marker) => (name.test(marker.name) ? numberIn(marker.value) : undefined))
      .find((value) => value !== undefined);
  const stated = numberIn(input.shape?.get('default')) ?? input.shape?.bound('minimum')?.value;
  const first = stated === 0 || stated === 1 ? stated : type === 'page' ? 1 : 0;
  const current = numberIn(givenValue(given, input)) ?? (type === 'page' ? told(ROLES.page) : undefined) ?? first;
  const sizeInput = inputs.find((candidate) => ROLES.size.test(candidate.name));
  const asked = sizeInput && (numberIn(givenValue(given, sizeInput)) ?? numberIn(sizeInput.shape.get('default')));
  const size =
    told(/^(?:perpage|pagesize|limit|maxresults)$/) ?? asked ?? (via && 'size' in via ? via.size : undefined);
  const [pages, total] = [
    told(/^(?:total|num)?pages$|^(?:pagecount|lastpage)$/),
    told(/^total(?:count|results|items|records|elements|entries|size)?$/),
  ];
  const seen =
    type === 'offset' ? current - first + list.length : (current - first) * (size ?? list.length) + list.length;
  const byCount =
    type === 'page' && pages !== undefined
      ? current - first + 1 < pages
      : total === undefined
        ? undefined
        : seen < total;
  if (list.length === 0 || !(more ?? byCount ?? list.length >= (size ?? 1))) return 'end';
  return { ...targetOf(input), value: current + (type === 'page' ? 1 : list.length), size: size ?? list.length };
}
