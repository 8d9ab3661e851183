import { isObject } from '../base/json.js';
import { toText } from '../request/encoding.js';
import { isAboutNextPage, isLinkMarker, type Marker } from './markers.js';
import { createStep, isBlank, type NextPage, type Page } from './page.js';
import { getInputValue, PAGING_NAMES, type PagingInput, readNumber } from './paging-inputs.js';

/** The normalized names of reply fields that hold a paging token. */
const TOKEN_NAMES = [
  // Slack's `next_cursor`, Google's `nextPageToken`, Amazon's `NextToken`.
  /^next(?:page|pagination|continuation)?(?:token|cursor|marker|key|page|offset|start|id)?$/,
  // Kubernetes' `continue`, Azure's `x-ms-continuation`.
  /^(?:ms)?continu(?:e|ation(?:token)?)$/,
  // GraphQL's `endCursor`, and tokens that have the name of their input.
  /^(?:end|after|pagination)?cursor$|^(?:page|pagination|skip)token$/,
  // Elasticsearch's `_scroll_id`, CouchDB's `bookmark`, DynamoDB's `LastEvaluatedKey`.
  /^(?:after|marker|scrollid|bookmark|lastevaluated\w+)$/,
];
/** A token inside an object with such a name leads to this page or an earlier one. */
const NOT_NEXT_OBJECT_NAME = /^(?:prev|before|first|self)/;

/** Paging by a value in the reply that is sent back as an input: a cursor, a token, or the next page's number. */
export function findNextByToken({ markers, inputs, requestInput, items, hasMore }: Page): NextPage {
  const allTokens = markers.filter((marker) => isToken(marker, inputs));
  const tokens = [...allTokens.filter(isAboutNextPage), ...allTokens.filter((token) => !isAboutNextPage(token))];
  let isLastPage = markers.some((marker) => isLinkMarker(marker) && marker.value === null);

  for (const token of tokens) {
    const input = findInputFor(token, inputs);
    if (!input) continue;

    if (isAboutNextPage(token) && isEndValue(token.value)) {
      isLastPage = true;
      break;
    }
    if (isBlank(token.value)) {
      // An empty `cursor` beside other tokens may only be the echo of this request.
      if (tokens.length === 1) isLastPage = true;
      continue;
    }
    // Elasticsearch remembers the position itself, so its scroll id may stay the same until a page is empty.
    if (token.name === 'scrollid') return items?.length === 0 ? 'end' : createStep(input, token.value);

    const isEcho = toText(token.value) === toText(getInputValue(requestInput, input) ?? null);
    if (!isEcho) return createStep(input, token.value);
  }
  return isLastPage && hasMore !== true ? 'end' : undefined;
}

/** A field such as `next_page` is also 0 or -1 on the last page. */
function isEndValue(value: unknown): boolean {
  return isBlank(value) || value === 0 || value === -1;
}

function isToken(marker: Marker, inputs: PagingInput[]): boolean {
  const { name, parent, value } = marker;
  if (NOT_NEXT_OBJECT_NAME.test(parent)) return false;
  if (TOKEN_NAMES.some((pattern) => pattern.test(name))) return true;

  // Asana's `next_page: {offset}`.
  if (isAboutNextPage(marker) && PAGING_NAMES.token.test(name)) return true;
  // Airtable's `offset` is a token, not a number.
  if (name === 'offset') return typeof value === 'string' && readNumber(value) === undefined;
  // Box's `next_stream_position`, for the input `stream_position`.
  return name.endsWith('position') && inputs.some((input) => `next${input.name}` === name);
}

/** The input with the token's name, or with that name less "next", or else any input for a token of that type. */
function findInputFor({ name, value }: Marker, inputs: PagingInput[]): PagingInput | undefined {
  const candidates = inputs.filter((input) => {
    // An input that is named just "token" is a credential.
    if (input.name === 'token') return false;
    return !isObject(value) || input.shape.likelyTypes.join() === 'object';
  });

  for (const wantedName of [name, name.replace(/^next/, '')]) {
    const input = candidates.find((candidate) => candidate.name === wantedName);
    if (input) return input;
  }

  const isNumber = typeof value === 'number';
  return candidates.find(
    (input) => PAGING_NAMES.token.test(input.name) && input.shape.types.includes('integer') === isNumber,
  );
}
