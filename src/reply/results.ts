import { ScoutError } from '../base/errors.js';
import { jsonByteLength } from '../base/json.js';
import { truncate } from '../base/text.js';
import type { Services } from '../call/context.js';
import type { ReadResultArguments, Reply, ResultPage, Truncated } from '../call/contract.js';
import { Records } from '../store/store.js';
import { shapeOf } from './data-shape.js';
import { cutToFit, pathText } from './fit.js';
import type { Selected, Selection } from './select.js';
import { isSliceable, pathAt, sliceFrom } from './slice.js';

const MINUTES_KEPT = 30;
/** For the handle and the sentence on what is missing. */
export const TRUNCATION_BYTES = 500;
const HOW_TO_READ = 'Pass result to read_result, with a select or page by page.';

/** JMESPath is loaded at the first `select`. */
export async function selectionOf(text: string | undefined): Promise<Selection | undefined> {
  return text === undefined ? undefined : new (await import('./select.js')).Selection(text);
}

/** Keeps one caller's oversized data, and hands it out in parts. */
export class Results {
  private readonly kept: Records<unknown>;

  constructor(
    private readonly services: Services,
    caller: string,
  ) {
    this.kept = new Records(services.results, 'res', caller, MINUTES_KEPT * 60);
  }

  async keep(data: unknown, note: string): Promise<Truncated> {
    return { result: await this.kept.add(data), note: `${note} ${HOW_TO_READ}` };
  }

  /** Applies `select`. Where it fails or finds nothing, the data is kept, so that the API need not be asked again. */
  async select(reply: Reply, selection: Selection | undefined): Promise<Reply> {
    if (!selection || reply.truncated) return reply;
    const selected = selection.apply(reply.data);
    if ('data' in selected && !selected.isEmpty) {
      const note = [reply.note, selected.note].filter(Boolean).join(' ');
      return { ...reply, data: selected.data, ...(note && { note }) };
    }
    const reason = 'trouble' in selected ? `select failed: ${selected.trouble}.` : nothingNote(selected);
    const shape = truncate(shapeOf(reply.data), this.services.maxResultBytes / 8);
    return {
      ...reply,
      data: 'data' in selected ? selected.data : null,
      truncated: await this.keep(reply.data ?? null, `${reason} The data is ${shape}.`),
    };
  }

  async fit(reply: Reply): Promise<Reply> {
    const limit = this.services.maxResultBytes;
    if (jsonByteLength(reply) <= limit) return reply;
    const { headers, ...bare } = reply;
    const frame = jsonByteLength(headers) < limit / 4 ? reply : bare;
    const { data, missing } = cutToFit(reply.data, limit - TRUNCATION_BYTES - jsonByteLength({ ...frame, data: 0 }));
    if (!missing || reply.truncated) return { ...frame, data };
    return { ...frame, data, truncated: await this.keep(reply.data, missing) };
  }

  async read({ result, select, cursor }: ReadResultArguments): Promise<ResultPage> {
    const selection = await selectionOf(select);
    const kept = await this.kept.get(result);
    if (!kept) {
      throw new ScoutError(
        'unknown_result',
        'There is no such result.',
        `A result is kept for ${MINUTES_KEPT} minutes at most. Call invoke_operation again.`,
      );
    }
    const limit = this.services.maxResultBytes;
    const selected: Selected = selection?.apply(kept.value) ?? { data: kept.value, isEmpty: false };
    const shape = () => `The data is ${truncate(shapeOf(kept.value), limit / 8)}.`;
    if ('trouble' in selected)
      throw new ScoutError('invalid_arguments', `select failed: ${selected.trouble}.`, shape());
    const note = selected.isEmpty ? `${nothingNote(selected)} ${shape()}` : selected.note;
    const whole = { data: selected.data, ...(note && { note }) };
    return cursor === undefined && jsonByteLength(whole) <= limit ? whole : page(selected.data, result, cursor, limit);
  }
}

function nothingNote({ note }: { note?: string }): string {
  return ['select matched nothing.', note].filter(Boolean).join(' ');
}

function page(whole: unknown, result: string, cursor: string | undefined, limit: number): ResultPage {
  const room = limit - TRUNCATION_BYTES;
  // A quarter of a page is left for the way down to a leaf, which `from` and `next` repeat.
  const isText = !isSliceable(whole, room / 4);
  const value = isText ? JSON.stringify(whole) : whole;
  const position = cursor?.split('.').map(Number) ?? [];
  const from = cursor !== undefined && /^\d+(?:\.\d+)*$/.test(cursor) ? pathAt(value, position) : undefined;
  if (cursor !== undefined && !from) {
    throw new ScoutError(
      'invalid_arguments',
      'The cursor is not one of this result.',
      'Pass the `next` of the previous answer with the same select.',
    );
  }
  for (let bytes = room - jsonByteLength(from); ; bytes = Math.floor(bytes * 0.9)) {
    const { data, next } = sliceFrom(value, position, bytes);
    const inside = next && truncate(pathText(pathAt(value, next)?.slice(0, -1) ?? []), 80);
    const answer = {
      data,
      ...(from && { from }),
      ...(next && {
        truncated: {
          result,
          note: `Goes on${inside ? ` inside ${inside}` : ''} from ${next.at(-1)}. Pass next as cursor.`,
        },
        next: next.join('.'),
      }),
      ...(isText && { note: 'The data is too deep to page by structure, so this is its JSON text.' }),
    };
    if (jsonByteLength(answer) <= limit) return answer;
  }
}
