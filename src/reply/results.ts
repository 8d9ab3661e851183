import { ScoutError } from '../base/errors.js';
import { jsonByteLength } from '../base/json.js';
import { truncate } from '../base/text.js';
import { Records } from '../store/records.js';
import type { Store } from '../store/store.js';
import { describeDataShape } from './data-shape.js';
import { cutToFit } from './fit.js';
import { joinNotes, type Reply, type Truncated } from './reply.js';
import { createResultPage, type ResultPage, TRUNCATED_BYTES } from './result-page.js';
import type { Selection, SelectionResult } from './select.js';

const LIFETIME_MINUTES = 30;
const HOW_TO_READ = 'Pass result to read_result, with a select or page by page.';
const NOTHING_MATCHED = 'select matched nothing.';

export interface ReadResultArguments {
  result: string;
  select?: string;
  cursor?: string;
}

/** Parses a `select` argument. JMESPath is loaded only now, to keep start-up fast. */
export async function parseSelection(expression: string | undefined): Promise<Selection | undefined> {
  if (expression === undefined) return undefined;
  const { Selection } = await import('./select.js');
  return new Selection(expression);
}

/** Makes one caller's replies small enough for a model, and keeps the full data for `read_result`. */
export class Results {
  private readonly records: Records<unknown>;

  constructor(
    store: Store,
    callerId: string,
    readonly maxBytes: number,
  ) {
    this.records = new Records(store, 'res', callerId, LIFETIME_MINUTES * 60);
  }

  /** Stores data that a reply does not show, and returns the `truncated` that points to it. */
  async keep(data: unknown, note: string): Promise<Truncated> {
    return { result: await this.save(data), note: `${note} ${HOW_TO_READ}` };
  }

  /** Applies `select`. If it fails or finds nothing, the data is kept, so that the API need not be called again. */
  async select(reply: Reply, selection: Selection | undefined): Promise<Reply> {
    if (!selection || reply.truncated) return reply;

    const selected = selection.apply(reply.data);
    if ('failure' in selected) return this.keepUnselected(reply, null, `select failed: ${selected.failure}.`);
    if (selected.isEmpty) return this.keepUnselected(reply, selected.data, joinNotes(NOTHING_MATCHED, selected.note));

    const note = joinNotes(reply.note, selected.note);
    return { ...reply, data: selected.data, ...(note && { note }) };
  }

  /** Cuts a reply down to the size limit, and keeps its full data. */
  async fit(reply: Reply): Promise<Reply> {
    if (jsonByteLength(reply) <= this.maxBytes) return reply;

    // Headers are dropped if they would take a quarter of the room or more.
    const { headers, ...withoutHeaders } = reply;
    return this.fitData(jsonByteLength(headers) < this.maxBytes / 4 ? reply : withoutHeaders);
  }

  /** Cuts the `data` of any result down to the room that its other keys leave, and keeps the full data. */
  async fitData<Result extends { data?: unknown; truncated?: Truncated }>(result: Result): Promise<Result> {
    if (jsonByteLength(result) <= this.maxBytes) return result;

    const envelopeBytes = jsonByteLength({ ...result, data: 0 });
    const { data, missing } = cutToFit(result.data, this.maxBytes - TRUNCATED_BYTES - envelopeBytes);
    if (!missing || result.truncated) return { ...result, data };
    return { ...result, data, truncated: await this.keep(result.data, missing) };
  }

  /** Stores data that no reply shows, and returns its handle. */
  save(data: unknown): Promise<string> {
    return this.records.add(data);
  }

  async load(handle: string): Promise<unknown> {
    const record = await this.records.get(handle);
    if (!record) throw unknownResultError();
    return record.value;
  }

  /** The `read_result` tool. */
  async read({ result: handle, select, cursor }: ReadResultArguments): Promise<ResultPage> {
    const selection = await parseSelection(select);
    const kept = await this.load(handle);

    const selected: SelectionResult = selection ? selection.apply(kept) : { data: kept, isEmpty: false };
    if ('failure' in selected) {
      throw new ScoutError('invalid_arguments', `select failed: ${selected.failure}.`, this.describe(kept));
    }

    const note = selected.isEmpty ? joinNotes(NOTHING_MATCHED, selected.note, this.describe(kept)) : selected.note;
    const whole = { data: selected.data, ...(note && { note }) };
    if (cursor === undefined && jsonByteLength(whole) <= this.maxBytes) return whole;
    return createResultPage(selected.data, handle, cursor, this.maxBytes);
  }

  private async keepUnselected(reply: Reply, data: unknown, reason: string): Promise<Reply> {
    const truncated = await this.keep(reply.data ?? null, `${reason} ${this.describe(reply.data)}`);
    return { ...reply, data, truncated };
  }

  private describe(data: unknown): string {
    return `The data is ${truncate(describeDataShape(data), this.maxBytes / 8)}.`;
  }
}

export function unknownResultError(): ScoutError {
  return new ScoutError(
    'unknown_result',
    'There is no such result.',
    `A result is kept for ${LIFETIME_MINUTES} minutes at most. Read the data from the API again.`,
  );
}
