import { ScoutError } from '../base/errors.js';
import { toCanonicalJson } from '../base/exact-json.js';
import { sha256 } from '../base/hash.js';
import { formatCount } from '../base/text.js';
import type { Step } from '../paging/page.js';
import type { Selection } from '../reply/select.js';
import { Records } from '../store/store.js';
import { exchange, type Run, shown, withIdempotencyKey } from './call.js';
import type { CallInput, Reply } from './contract.js';
import type { Job, Order } from './job.js';
import { atStep } from './next-request.js';
import { identityOf, type Prepared, prepare } from './prepare.js';

const CURSOR_SECONDS = 60 * 60;

/** What a `more` cursor stands for. It stays here, so a caller can neither read nor forge it. */
interface Place {
  call: string;
  now: number;
  step: Step;
}

/** One operation with one set of inputs, alone or as part of a batch. */
export class Call {
  private constructor(
    private readonly order: Order,
    readonly prepared: Prepared,
    private readonly place: Omit<Place, 'step'> & { step?: Step },
  ) {}

  static async prepare(order: Order, input: CallInput, index = 0): Promise<Call> {
    const { api, operation, args, settled, services } = order;
    const resumed = args.cursor === undefined ? undefined : (await cursorsOf(order).get(args.cursor))?.value;
    const now = resumed?.now ?? settled.now;
    const first = await prepare(api, operation, input, { now, files: services.files });
    const call = sha256(toCanonicalJson([api.catalog.qualify(operation.id), identityOf(first)]));
    if (args.cursor !== undefined && resumed?.call !== call) {
      const message = resumed
        ? 'The cursor belongs to a call with other arguments.'
        : 'The cursor is unknown or has expired.';
      throw new ScoutError(
        'invalid_arguments',
        message,
        "Pass more.cursor with the same operation, params and body, or leave it out to start again. The API's own cursors go in params.",
      );
    }
    const prepared = withIdempotencyKey(resumed ? atStep(first, resumed.step) : first, `${settled.seed}/${index}`);
    return new Call(order, prepared, { call, now, step: resumed?.step });
  }

  get identity(): unknown {
    return [this.place.call, this.place.step ?? null];
  }

  /** The reply after `select`, not yet cut to size. */
  async run(run: Run, selection: Selection | undefined, onPage?: (count: number) => void): Promise<Reply> {
    const { reply, next } = await exchange(this.prepared, run, {
      pages: this.order.args.pages,
      via: this.place.step,
      onPage,
    });
    const more = next && { cursor: await cursorsOf(this.order).add({ ...this.place, step: next }) };
    return run.results.select({ ...reply, ...(more && { more }) }, selection);
  }
}

function cursorsOf({ services, caller }: Order): Records<Place> {
  return new Records(services.cursors, 'cur', caller.id, CURSOR_SECONDS);
}

export async function singleJob(order: Order, selection: Selection | undefined): Promise<Job> {
  const call = await Call.prepare(order, order.args);
  const { pages = 1 } = order.args;
  const onPage = (done: number) =>
    pages > 1 && order.caller.onProgress?.({ done, total: pages, message: `Fetched ${formatCount(done, 'page')}` });
  return {
    identity: call.identity,
    requests: [shown(call.prepared, order.caller)],
    bodies: [call.prepared.request.body?.bytes],
    isSingle: true,
    note: call.prepared.note,
    run: async (run) => run.results.fit(await call.run(run, selection, onPage)),
  };
}
