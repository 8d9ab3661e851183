import { PAGING_NAMES, type PagingInput } from './paging-inputs.js';

/** GitHub writes "(max 100)", Stripe "can range between 1 and 100", and others "up to 250" or "no more than 1000". */
const DESCRIBED_MAXIMUM =
  /\b(?:max(?:imum)?(?: (?:allowed|value|of|is|size|limit))*:?|up to|at most|no more than|(?:between|from|range:?) [01] ?(?:and|to|-)) ?`?(\d{1,3}(?:,\d{3})+|\d+)/i;
/** Some specs give the largest 32-bit integer as the maximum. No API sends such a page. */
const MAX_PAGE_SIZE = 10_000;

/** The input that sets the page size, and the largest value that the spec allows or describes for it. */
export function findLargestPageSize(inputs: PagingInput[]): { input: PagingInput; size: number } | undefined {
  for (const input of inputs.filter(({ name }) => PAGING_NAMES.size.test(name))) {
    const size = findMaximum(input);
    if (size !== undefined && size >= 1 && size <= MAX_PAGE_SIZE) return { input, size };
  }
  return undefined;
}

function findMaximum({ shape }: PagingInput): number | undefined {
  if (shape.types.includes('boolean')) return undefined;

  const allowedSizes = (shape.allowedValues ?? []).map(Number).filter(Number.isInteger);
  if (allowedSizes.length > 0) return Math.max(...allowedSizes);

  const bound = shape.getBound('maximum');
  if (bound) return bound.isExclusive ? Math.ceil(bound.value) - 1 : Math.floor(bound.value);

  const described = DESCRIBED_MAXIMUM.exec(shape.description)?.[1];
  return described === undefined ? undefined : Number(described.replaceAll(',', ''));
}
