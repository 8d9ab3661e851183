import { formatCount, formatNumber } from '../base/text.js';
import { type Marker, pagesTold, totalTold } from './markers.js';
import type { Page } from './page.js';
import { givenValue, numberIn, PAGING_NAMES, type PagingInput } from './paging-inputs.js';

/** Pages that led to no further one. */
interface Walk {
  first: Page;
  last: Page;
  itemCount: number;
  /** Whether more pages were wanted, and nothing told of a way to them or of the end. */
  isLost: boolean;
}

/** Says so where the pages are known or likely to hold only a part of their list. */
export function shortfallNote({ first, last, itemCount, isLost }: Walk): string | undefined {
  const { list, more, markers, inputs, given, operation, via } = last;
  if (!first.list || operation.mutating) return undefined;
  if (more) return 'The API says that there is more, but not how to get it. See its parameters.';
  if (more === false || (!via && isOneRecord(markers))) return undefined;
  const total = totalTold(markers) ?? totalTold(first.markers);
  const numbered = via && 'count' in via && via.count?.first === 1 && /page/i.test(via.path.join()) ? via : undefined;
  const fromZero = `If the API counts pages from 0, pass ${numbered?.path.join('.')} as 0.`;
  if (total !== undefined) {
    if (startsLater(first) || itemCount === 0 || itemCount >= total) return undefined;
    const part = `This has ${formatNumber(itemCount)} of ${formatCount(total, 'item')}`;
    const lacksOnePage = [itemCount, total - itemCount].includes(first.list.length);
    if (numbered && lacksOnePage) return `${part}. ${fromZero}`;
    return via ? `${part}, and the API gave no more.` : `${part}, and shows no way to the rest.`;
  }
  if (numbered && list?.length === 0 && numbered.value === pagesTold(markers))
    return `The last of the API's pages is empty, so one may be missing. ${fromZero}`;
  const size = inputs.find(({ name }) => PAGING_NAMES.size.test(name));
  const isFull = size && list?.length === numberIn(givenValue(given, size) ?? size.shape.get('default'));
  return isLost && isFull && !via
    ? 'This page is full, so there may be more, but it shows no way to them. See its parameters.'
    : undefined;
}

/** The total of one record, such as an order, is no count of its lines. */
function isOneRecord(markers: Marker[]): boolean {
  return markers.some(
    ({ name, parent }) =>
      parent !== 'headers' && /^currency|id$/.test(name) && !/request|trace|correlation|scroll|search|query/.test(name),
  );
}

function startsLater({ via, inputs, given }: Page): boolean {
  const roles = [PAGING_NAMES.token, PAGING_NAMES.offset, PAGING_NAMES.page, PAGING_NAMES.after, PAGING_NAMES.before];
  const isPastStart = (input: PagingInput) => {
    const value = givenValue(given, input);
    return Boolean(value) && !(PAGING_NAMES.page.test(input.name) && numberIn(value) === 1);
  };
  return via !== undefined || inputs.some((input) => roles.some((role) => role.test(input.name)) && isPastStart(input));
}
