import { getOwn, isObject } from '../base/json.js';
import { normalizeFieldName, numberIn } from './paging-inputs.js';

/** A field of a reply's envelope, or a header, that may tell of further pages. */
export interface Marker {
  name: string;
  /** The name of the object that holds it. */
  parent: string;
  value: unknown;
}

const MOST_DEPTH = 3;

export function markersOf(data: unknown, headers: Record<string, string>): Marker[] {
  const markers: Marker[] = [];
  const visit = (value: unknown, parent: string, depth: number) => {
    for (const [key, member] of Object.entries(isObject(value) ? value : {})) {
      const name = normalizeFieldName(key);
      if (!Array.isArray(member)) markers.push({ name, parent, value: member });
      else if (name === 'links' || name === 'link') markers.push(...member.flatMap(relation));
      if (depth < MOST_DEPTH) visit(member, name, depth + 1);
    }
  };
  visit(data, '', 1);
  return [
    ...markers,
    ...Object.entries(headers).map(([name, value]) => ({ name: normalizeFieldName(name), parent: 'headers', value })),
  ];
}

/** `{"rel": "next", "href": "..."}` */
function relation(link: unknown): Marker[] {
  const isNext = (getOwn(link, 'rel') ?? getOwn(link, 'relation')) === 'next';
  return isNext ? [{ name: 'next', parent: 'links', value: getOwn(link, 'href') ?? getOwn(link, 'url') }] : [];
}

/** RFC 8288. */
export function nextInLinkHeader(header: string): string | undefined {
  for (const [, target, parameters = ''] of header.matchAll(/<([^<>]*)>((?:[^<"]|"[^"]*")*)/g)) {
    const [, quoted, bare] = /;\s*rel\s*=\s*(?:"([^"]*)"|([^\s;,]+))/i.exec(parameters) ?? [];
    if ((quoted ?? bare)?.toLowerCase().split(/\s+/).includes('next')) return target;
  }
  return undefined;
}

export function isLinkMarker({ name, parent }: Pick<Marker, 'name' | 'parent'>): boolean {
  return (
    /^(?:odata)?next(?:page|records)?(?:link|ur[li]|href)?$/.test(name) ||
    (/^next(?:page)?$/.test(parent) && /^(?:href|ur[li]|link)$/.test(name))
  );
}

export function numberTold(markers: Marker[], name: RegExp): number | undefined {
  return markers
    .map((marker) => (name.test(marker.name) ? numberIn(marker.value) : undefined))
    .find((value) => value !== undefined);
}

export function pagesTold(markers: Marker[]): number | undefined {
  return numberTold(markers, /^(?:total|num)?pages$|^(?:pagecount|lastpage)$/);
}

export function totalTold(markers: Marker[]): number | undefined {
  const inner = markers.filter(({ parent }) => parent === 'total');
  return (
    numberTold(markers, /^total(?:count|results|items|records|elements|entries|size)?$/) ??
    // Elasticsearch's {value, relation}, and no amount of money.
    (inner.some(({ name }) => name === 'relation') ? numberTold(inner, /^value$/) : undefined)
  );
}

/** Whether the reply says outright that there is more, or that there is none. */
export function saysMore(markers: Marker[]): boolean | undefined {
  for (const { name, value } of markers) {
    if (typeof value !== 'boolean') continue;
    if (/^(?:has)?more(?:results|items|pages|records|available)?$|^hasnext(?:page)?$|^istruncated$/.test(name))
      return value;
    if (/^(?:is)?last(?:page)?$/.test(name)) return !value;
  }
  return undefined;
}
