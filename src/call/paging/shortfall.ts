import { own } from '../../base/json.js';
import { counted, numeral } from '../../base/text.js';
import { givenValue, numberIn, ROLES } from './inputs.js';
import { totalTold } from './markers.js';
import type { Page } from './page.js';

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
  const { list, more, markers, inputs, given, operation } = last;
  if (!first.list || operation.mutating) return undefined;
  if (more) return 'The API says that there is more, but not how to get it. See its parameters.';
  // The total of one record, such as an order, is no count of its lines.
  if (more === false || (own(first.data, 'id') !== undefined && !last.via)) return undefined;
  const total = totalTold(markers) ?? totalTold(first.markers);
  if (total !== undefined) {
    if (startsLater(first) || itemCount === 0 || itemCount >= total) return undefined;
    const part = `This has ${numeral(itemCount)} of ${counted(total, 'item')}`;
    const { via } = last;
    const mayHaveSkipped = via && 'count' in via && via.count?.first === 1 && /page/i.test(via.path.join());
    if (mayHaveSkipped) return `${part}. If the API counts pages from 0, pass ${via.path.join('.')} as 0.`;
    return via ? `${part}, and the API gave no more.` : `${part}, and shows no way to the rest.`;
  }
  const size = inputs.find(({ name }) => ROLES.size.test(name));
  const isFull = size && list?.length === numberIn(givenValue(given, size) ?? size.shape.get('default'));
  return isLost && isFull && !last.via
    ? 'This page is full, so there may be more, but it shows no way to them. See its parameters.'
    : undefined;
}

function startsLater({ via, inputs, given }: Page): boolean {
  const roles = [ROLES.token, ROLES.offset, ROLES.page, ROLES.after, ROLES.before];
  return (
    via !== undefined ||
    inputs.some((input) => roles.some((role) => role.test(input.name)) && Boolean(givenValue(given, input)))
  );
}
