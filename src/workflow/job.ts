import { ScoutError } from '../base/errors.js';
import type { JsonObject } from '../base/json.js';
import type { CallableOperation } from '../call/api.js';
import type { CallArguments } from '../call/arguments.js';
import { maskRequest } from '../call/call.js';
import { type CallContext, getResults } from '../call/context.js';
import type { Job, PreviewRequest } from '../call/job.js';
import { validateInput } from '../call/validate-input.js';
import type { Selection } from '../reply/select.js';
import type { RuntimeValues } from './expression.js';
import type { Workflow } from './read-workflow.js';
import { prepareStep, WorkflowRun } from './run.js';

/** Validates a workflow's inputs and each of its steps, so that a mistake is found before the first step is sent. */
export async function prepareWorkflowJob(
  context: CallContext,
  operation: CallableOperation,
  workflow: Workflow,
  args: CallArguments,
  selection: Selection | undefined,
): Promise<Job> {
  const { each, cursor, pages = 1 } = args;
  if (each || cursor !== undefined || pages > 1) {
    throw new ScoutError(
      'invalid_arguments',
      'A workflow takes no each, pages or cursor.',
      'Call it once for each set of inputs.',
    );
  }

  const { input } = await validateInput(context, operation, args);
  const inputs = { ...workflow.defaults, ...input.params };
  return {
    kind: 'workflow',
    context,
    operation,
    ...(await previewSteps(context, workflow, inputs)),
    async run(options) {
      const reply = await new WorkflowRun(context, workflow, inputs, options).run();
      const results = getResults(context);
      return results.fit(await results.select(reply, selection));
    },
  };
}

/** Prepares every step, with placeholders for the outputs of earlier steps. */
async function previewSteps(
  context: CallContext,
  { steps }: Workflow,
  inputs: JsonObject,
): Promise<Pick<Job, 'identity' | 'requests' | 'note'>> {
  const placeholders = new Placeholders(context.seed);
  const scope: RuntimeValues = {
    inputs,
    getOutput: (_step, _name, _path, expression) => placeholders.create(expression),
  };
  const isPending = (value: unknown) => placeholders.occurIn(value);

  const inputHashes: string[] = [];
  const requests: PreviewRequest[] = [];
  for (const step of steps) {
    const call = await prepareStep(context, step, scope, { isPending }).catch((error) => {
      if (!(error instanceof ScoutError)) throw error;
      throw new ScoutError(error.code, `Step ${step.id}: ${error.message}`, error.hint).withCause(error);
    });
    inputHashes.push(call.inputHash);
    requests.push(placeholders.reveal({ step: step.id, ...maskRequest(call) }));
  }

  const note = placeholders.count > 0 ? 'A value in <angle brackets> comes from an earlier step.' : undefined;
  return { identity: [inputs, inputHashes], requests, note };
}

/** A placeholder has only letters and digits, so that no encoding changes it. It is random, so no input can imitate it. */
class Placeholders {
  private readonly prefix: string;
  private readonly expressions: string[] = [];

  constructor(seed: string) {
    this.prefix = `pending${seed.replace(/[^a-z]/gi, '')}`;
  }

  get count(): number {
    return this.expressions.length;
  }

  create(expression: string): string {
    this.expressions.push(expression);
    return `${this.prefix}${this.count - 1}x`;
  }

  occurIn(value: unknown): boolean {
    return typeof value === 'string' && value.includes(this.prefix);
  }

  /** Replaces each placeholder with its expression in angle brackets. */
  reveal(request: PreviewRequest): PreviewRequest {
    const json = JSON.stringify(request).replace(new RegExp(`${this.prefix}(\\d+)x`, 'g'), (_match, index) => {
      const quoted = JSON.stringify(`<${this.expressions[index]}>`);
      return quoted.slice(1, -1);
    });
    return JSON.parse(json);
  }
}
