import { ScoutError, toFailure } from '../base/errors.js';
import { getAtPath, getOwn, mapValues, withValueAtPath } from '../base/json.js';
import { formatList } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { exchange, type Run, shown, withIdempotencyKey } from '../call/call.js';
import type { CallInput, Reply } from '../call/contract.js';
import type { Job, Order } from '../call/job.js';
import { checkInput, identityOf, type Prepared, prepare } from '../call/prepare.js';
import { cutToFit } from '../reply/fit.js';
import type { Selection } from '../reply/select.js';
import { missingOutput, type Scope } from './expression.js';
import type { Workflow } from './read.js';
import type { Step } from './read-step.js';

interface Ran {
  step: string;
  operation: string;
  status: number;
  data?: unknown;
}

function inputOf(step: Step, scope: Scope): CallInput {
  const body = step.replacements.reduce(
    (payload, { path, value }) => withValueAtPath(payload, path, value(scope)),
    step.body?.(scope),
  );
  return { params: mapValues(step.params, (value) => value(scope)), body, content_type: step.contentType };
}

async function prepareStep(
  order: Order,
  step: Step,
  scope: Scope,
  isPending?: (value: unknown) => boolean,
): Promise<Prepared> {
  const { api, settled, services } = order;
  const prepared = await prepare(api, api.open(step.entry), inputOf(step, scope), {
    now: settled.now,
    files: services.files,
    isPending,
  });
  return withIdempotencyKey(prepared, `${settled.seed}/${step.id}`);
}

/** Every step is checked and shown beforehand. What an earlier step will give has a stand-in, which a URL leaves as it is. */
async function previewSteps(order: Order, { steps }: Workflow, inputs: Scope['inputs']) {
  const prefix = `pending${order.settled.seed.replace(/[^a-z]/gi, '')}`;
  const pending: string[] = [];
  const scope: Scope = { inputs, output: (_step, _name, _path, text) => `${prefix}${pending.push(text) - 1}x` };
  const isPending = (value: unknown) => typeof value === 'string' && value.includes(prefix);
  const marked = (value: unknown) =>
    JSON.parse(
      JSON.stringify(value).replace(new RegExp(`${prefix}(\\d+)x`, 'g'), (_, index) =>
        JSON.stringify(`<${pending[index]}>`).slice(1, -1),
      ),
    );
  const previews: { identity: unknown; request: Job['requests'][number] }[] = [];
  for (const step of steps) {
    const prepared = await prepareStep(order, step, scope, isPending).catch((error) => {
      throw error instanceof ScoutError
        ? new ScoutError(error.code, `Step ${step.id}: ${error.message}`, error.hint)
        : error;
    });
    previews.push({
      identity: identityOf(prepared),
      request: { step: step.id, ...marked(shown(prepared, order.caller)) },
    });
  }
  return { previews, hasPending: pending.length > 0 };
}

export async function workflowJob(order: Order, workflow: Workflow, selection: Selection | undefined): Promise<Job> {
  const { api, operation, args, settled, services } = order;
  if (args.each || args.cursor !== undefined || (args.pages ?? 1) > 1) {
    throw new ScoutError(
      'invalid_arguments',
      'A workflow takes no each, pages or cursor.',
      'Call it once for each set of inputs.',
    );
  }
  const { input } = await checkInput(api, operation, args, { now: settled.now, files: services.files });
  const inputs = { ...workflow.defaults, ...input.params };
  const { previews, hasPending } = await previewSteps(order, workflow, inputs);
  return {
    identity: [inputs, previews.map(({ identity }) => identity)],
    requests: previews.map(({ request }) => request),
    isSingle: false,
    note: hasPending ? 'A value in <angle brackets> comes from an earlier step.' : undefined,
    run: async (run) =>
      run.results.fit(await run.results.select(await runSteps(order, workflow, inputs, run), selection)),
  };
}

async function runSteps(order: Order, { steps, outputs }: Workflow, inputs: Scope['inputs'], run: Run): Promise<Reply> {
  const given = new Map<string, unknown>();
  const output: Scope['output'] = (step, name, path) => getAtPath(getOwn(given.get(step), name), path);
  const needed: Scope['output'] = (...place) => {
    const value = output(...place);
    if (value === undefined) throw missingOutput(place[3]);
    return value;
  };
  const ran: Ran[] = [];
  const partial: string[] = [];
  for (const [index, step] of steps.entries()) {
    try {
      const prepared = await prepareStep(order, step, { inputs, output: needed });
      const { method, url } = prepared.request;
      const answered = (statusCode: number, headers = {}, body?: unknown): Scope => ({
        inputs,
        output,
        response: { url: url.href, method, statusCode, headers, body },
      });
      const onStatus = step.criteria.filter(({ isAboutStatus }) => isAboutStatus);
      const accepts = (...response: Parameters<typeof answered>) =>
        onStatus.length > 0 && onStatus.every(({ holds }) => holds(answered(...response)));
      const { reply, headers, next } = await exchange(prepared, run, { accepts });
      if (next) partial.push(`${step.id} (${order.api.catalog.qualify(step.entry.id)})`);
      ran.push({
        step: step.id,
        operation: order.api.catalog.qualify(step.entry.id),
        status: reply.status,
        data: reply.data,
      });
      const scope = answered(reply.status, headers, reply.data);
      const unmet = step.criteria.find(({ holds }) => !holds(scope));
      if (unmet) throw new ScoutError('upstream_error', `Its reply does not meet ${truncate(unmet.condition, 200)}.`);
      given.set(
        step.id,
        mapValues(step.outputs, (value) => value(scope)),
      );
    } catch (error) {
      throw stepFailure(error, steps, index, ran, run.services.maxResultBytes);
    }
    order.caller.onProgress?.({ done: index + 1, total: steps.length, message: `Step ${step.id} is done` });
  }
  const last = ran.at(-1);
  const data =
    Object.keys(outputs).length > 0 ? mapValues(outputs, (value) => value({ inputs, output }) ?? null) : last?.data;
  const note = `Only the first page was read by the step ${formatList(partial, 4)}. For all, invoke its operation with pages.`;
  return { status: last?.status ?? 200, ...(data !== undefined && { data }), ...(partial.length > 0 && { note }) };
}

function stepFailure(error: unknown, steps: Step[], index: number, ran: Ran[], limit: number): ScoutError {
  const { code, message, hint, details } = toFailure(error);
  const written = steps
    .slice(0, ran.length)
    .filter(({ entry }) => entry.mutating)
    .map(({ id }) => id);
  const warning =
    written.length > 0
      ? `These writes were sent and are not undone, so do not simply run it again: ${written.join(', ')}.`
      : hint;
  const share = limit / 2 / Math.max(ran.length, 1);
  return new ScoutError(
    code,
    `Step ${steps[index]?.id} failed. ${message}`,
    code === 'outcome_unknown' && written.length > 0 ? `${hint} ${warning}` : warning,
    {
      ...details,
      failed_step: steps[index]?.id,
      steps: ran.map((step) => ({
        ...step,
        data: step.data === undefined ? undefined : cutToFit(step.data, Math.min(share, 2000)).data,
      })),
      not_run: steps.slice(index + 1).map(({ id }) => id),
    },
  );
}
