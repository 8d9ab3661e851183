import LinkHeader from 'http-link-header';
import { isLinkMarker, type Marker } from './markers.js';
import type { NextPage, Page } from './page.js';

/** A header that has these links and no `next` belongs to the last page. */
const OTHER_PAGE_RELATION = /^(?:prev|first|last)/i;
/** One link with its parameters: everything up to the next `<` that is not inside quotes. */
const ONE_LINK = /(<[^<>]*>)((?:[^<"]|"[^"]*")*)/g;
/** A parameter such as `; crossorigin`. The parser would take it for a part of the next parameter's name. */
const PARAMETER_WITHOUT_VALUE = /;\s*[\w-]+\s*(?=;)/g;
/** A full URL, an absolute path, or anything with a query. */
const LOOKS_LIKE_URL = /^(?:https?:\/\/|\/)|\?.*=/;
/** These names are about paging for certain, such as `@odata.nextLink` or `next_page_url`. */
const SURELY_PAGING_LINK = /^(?:odata)?next(?:link|page)/;

/** Paging by the Link header (RFC 8288), as on GitHub. */
export function findNextByLinkHeader({ headers }: Pick<Page, 'headers'>): NextPage {
  const links = parseLinks(headers.link ?? '');
  const next = links.find(({ rel }) => rel.toLowerCase() === 'next');
  if (next) return { link: next.uri };
  return links.some(({ rel }) => OTHER_PAGE_RELATION.test(rel)) ? 'end' : undefined;
}

/** Paging by a URL in the body, as with Microsoft Graph's `@odata.nextLink`. */
export function findNextByLinkField({ markers, items }: Page): NextPage {
  const isNextPageUrl = (marker: Marker) => {
    if (!isLinkMarker(marker) || typeof marker.value !== 'string' || !LOOKS_LIKE_URL.test(marker.value)) return false;
    // In a reply without a list, a plain `next` may be the next track or the next step.
    return items !== undefined || SURELY_PAGING_LINK.test(marker.name);
  };
  const marker = markers.find(isNextPageUrl);
  return marker && { link: String(marker.value) };
}

/** The parser gives up at the first malformed link. So it gets one link at a time, and a bad one cannot hide `next`. */
function parseLinks(header: string): LinkHeader.Reference[] {
  const links: LinkHeader.Reference[] = [];
  for (const [, target, parameters = ''] of header.matchAll(ONE_LINK)) {
    try {
      const { refs } = LinkHeader.parse(`${target}${parameters.replace(PARAMETER_WITHOUT_VALUE, '')}`);
      links.push(...refs.filter(({ rel }) => typeof rel === 'string'));
    } catch {
      // The other links may still be valid.
    }
  }
  return links;
}
