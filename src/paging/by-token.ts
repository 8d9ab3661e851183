import { getOwn, isObject } from '../base/json.js';
import { toText } from '../request/styles.js';
import { isLinkMarker, type Marker } from './markers.js';
import { type Finding, isBlank, type Page, stepTo } from './page.js';
import { givenValue, numberIn, PAGING_NAMES, type PagingInput } from './paging-inputs.js';

const TOKEN_NAMES = [
  /^next(?:page|pagination|continuation)?(?:token|cursor|marker|key|page|offset|start|id)?$/,
  /^(?:ms)?continu(?:e|ation(?:token)?)$/,
  /^(?:end|after|pagination)?cursor$|^(?:page|pagination|skip)token$/,
  /^(?:after|marker|scrollid|bookmark|lastevaluated\w+)$/,
];

const saysNext = ({ name, parent }: Marker) => name.startsWith('next') || /^next(?:page)?$/.test(parent);

function isToken(marker: Marker, inputs: PagingInput[]): boolean {
  const { name, parent, value } = marker;
  if (/^prev|^before|^first|^self/.test(parent)) return false;
  // An offset that is no number is a token.
  const isOpaqueOffset = name === 'offset' && typeof value === 'string' && numberIn(value) === undefined;
  const continuesInput = /position$/.test(name) && inputs.some((input) => `next${input.name}` === name);
  return (
    TOKEN_NAMES.some((pattern) => pattern.test(name)) ||
    (saysNext(marker) && PAGING_NAMES.token.test(name)) ||
    isOpaqueOffset ||
    continuesInput
  );
}

/** The input of the same name, or of that name without "next", or else any that takes a token of its type. */
function inputFor({ name, value }: Marker, inputs: PagingInput[]): PagingInput | undefined {
  // An input named only "token" is a credential.
  const usable = inputs.filter(
    (input) => input.name !== 'token' && (!isObject(value) || input.shape.likelyTypes.join() === 'object'),
  );
  const named = (wanted: string) => usable.find((input) => input.name === wanted);
  const isAlike = (input: PagingInput) =>
    PAGING_NAMES.token.test(input.name) && (typeof value === 'number') === input.shape.types.includes('integer');
  return named(name) ?? named(name.replace(/^next/, '')) ?? usable.find(isAlike);
}

/** Cursors, page tokens, and fields that give the next page's number. */
export function byToken({ markers, inputs, given, list, more }: Page): Finding {
  const tokens = markers
    .filter((marker) => isToken(marker, inputs))
    .sort((a, b) => Number(saysNext(b)) - Number(saysNext(a)));
  let isLast = markers.some((marker) => isLinkMarker(marker) && marker.value === null);
  for (const marker of tokens) {
    const [input, { value }] = [inputFor(marker, inputs), marker];
    if (!input) continue;
    if (isBlank(value) || (saysNext(marker) && (value === 0 || value === -1))) {
      isLast ||= saysNext(marker) || tokens.length === 1;
      if (saysNext(marker)) break;
    } else if (marker.name === 'scrollid') {
      // The server keeps the place, so the id may stay the same to the end.
      return list?.length === 0 ? 'end' : stepTo(input, value);
    } else if (toText(value) !== toText(givenValue(given, input) ?? null)) {
      // Otherwise the API only echoes the cursor that it was given.
      return stepTo(input, value);
    }
  }
  return isLast && more !== true ? 'end' : undefined;
}

/** Stripe's way: the id of the last item, or of the first when paging backwards. */
export function byLastId({ inputs, given, list = [], more }: Page): Finding {
  const before = inputs.find((input) => PAGING_NAMES.before.test(input.name) && givenValue(given, input) !== undefined);
  const after = inputs.find(
    (input) => PAGING_NAMES.after.test(input.name) && !/date|time/.test(input.shape.format ?? ''),
  );
  const input = after && before ? before : after;
  const id = getOwn(input === before ? list[0] : list.at(-1), 'id');
  return more && input && !isBlank(id) ? { ...stepTo(input, id), leadsBack: input === before } : undefined;
}
