import { getAtPath } from '../base/json.js';
import { byNumber, byRisingId, counting } from './by-number.js';
import { byLastId, byToken } from './by-token.js';
import { dottedPath } from './lists.js';
import { isLinkMarker, nextInLinkHeader } from './markers.js';
import { type Finding, isBlank, type Page, stepTo } from './page.js';
import type { InputLocation } from './paging-inputs.js';
import type { PagingRule } from './rule.js';

/** The ways of paging, from the surest to the least sure. */
export function nextStep(page: Page, rule: PagingRule | undefined): Finding {
  return (rule && byRule(page, rule)) ?? byLinkHeader(page) ?? byBody(page);
}

function byBody(page: Page): Finding {
  if (page.more === false) return 'end';
  const linked = byLinkField(page);
  if (linked || (page.via && 'link' in page.via)) return linked;
  return byToken(page) ?? (page.list && (byLastId(page) ?? byNumber(page) ?? byRisingId(page)));
}

function byRule(page: Page, { type, next, param }: PagingRule): Finding {
  if (type === 'none') return 'end';
  const value = next === undefined ? undefined : getAtPath(page.data, dottedPath(page.data, next));
  if (type === 'link' || param === undefined) {
    if (next === undefined) return undefined;
    return isBlank(value) ? 'end' : { link: String(value) };
  }
  const target: InputLocation = param.startsWith('body.')
    ? { place: 'body', path: param.split('.').slice(1) }
    : { place: 'params', path: [param] };
  const input = page.inputs.find(({ place, path }) => place === target.place && path.join() === target.path.join());
  if (type === 'page' || type === 'offset') return counting(page, { ...input, ...target }, type);
  return isBlank(value) || page.more === false ? 'end' : stepTo(target, value);
}

function byLinkHeader({ headers: { link: header = '' } }: Page): Finding {
  const link = nextInLinkHeader(header);
  if (link !== undefined) return { link };
  return /rel="?(?:prev|first|last)/.test(header) ? 'end' : undefined;
}

function byLinkField({ markers, list }: Page): Finding {
  const isUrl = (value: unknown) => typeof value === 'string' && /^(?:https?:\/\/|\/)|\?.*=/.test(value);
  // Without a list, a plain "next" may be the next track or the next step.
  const link = markers.find(
    (marker) =>
      isLinkMarker(marker) && isUrl(marker.value) && (list || /^(?:odata)?next(?:link|page)/.test(marker.name)),
  );
  return link && { link: String(link.value) };
}
