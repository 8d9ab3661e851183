import { invalidSettingsError } from '../base/errors.js';
import { asArray, asObject, asString, type JsonObject, mapValues } from '../base/json.js';
import { toPlainText } from '../base/plain-text.js';
import { takeSentences } from '../base/text.js';
import type { Catalog } from '../catalog/catalog.js';
import { MAX_SUMMARY_CHARS } from '../catalog/entries.js';
import { isEnabled, readKeywords } from '../catalog/extensions.js';
import type { Media, Operation, Parameter } from '../catalog/operation.js';
import { WorkflowFileError, withErrorPlace } from './errors.js';
import type { AvailableNames, Evaluator } from './expression.js';
import { checkFields } from './fields.js';
import { readInputs } from './inputs.js';
import { readStep, type StepContext, type WorkflowStep } from './read-step.js';
import { compileValue } from './value.js';

const WORKFLOW_FIELDS = ['workflowId', 'summary', 'description', 'inputs', 'parameters', 'steps', 'outputs'];

/** `1.0` or `1.0.x`. A plain `1` is accepted too, because YAML reads `1.0` without quotes as that number. */
const SUPPORTED_ARAZZO_VERSION = /^1(?:\.0(?:\.\d+)?)?$/;

export interface Workflow {
  /** The workflow as an operation whose parameters are its inputs. It is searched, described and validated as that. */
  operation: Operation;
  /** The default of each input that has one. */
  defaults: JsonObject;
  steps: WorkflowStep[];
  outputs: Record<string, Evaluator>;
}

/** Reads an Arazzo 1.0 file. All steps go to the API of `catalog`, whatever URL the source description has. */
export async function readWorkflows(file: { name: string; document: unknown }, catalog: Catalog): Promise<Workflow[]> {
  try {
    return await withErrorPlace(file.name, () => readArazzoDocument(asObject(file.document), catalog));
  } catch (error) {
    if (!(error instanceof WorkflowFileError)) throw error;

    const sentence = error.message.endsWith('?') ? error.message : `${error.message}.`;
    const hint = 'Fix the workflow file. docs/workflows.md lists what is supported.';
    throw invalidSettingsError(sentence, hint).withCause(error);
  }
}

/** Arazzo Specification Object. */
async function readArazzoDocument(document: JsonObject, catalog: Catalog): Promise<Workflow[]> {
  if (!SUPPORTED_ARAZZO_VERSION.test(String(document.arazzo))) {
    throw new WorkflowFileError('it is not an Arazzo 1.0 document, which starts with "arazzo: 1.0.1"');
  }

  const sources = asArray(document.sourceDescriptions).map(asObject);
  if (sources.length > 1 || sources[0]?.type === 'arazzo') {
    throw new WorkflowFileError('sourceDescriptions can have only one source, and its type must be openapi');
  }

  const nodes = asArray(document.workflows).map(asObject);
  if (nodes.length === 0) throw new WorkflowFileError('it has no workflows');

  return Promise.all(
    nodes.map((node) => withErrorPlace(`workflow ${node.workflowId}`, () => readWorkflow(node, document, catalog))),
  );
}

/** Workflow Object. */
async function readWorkflow(node: JsonObject, document: JsonObject, catalog: Catalog): Promise<Workflow> {
  checkFields(node, WORKFLOW_FIELDS);
  const id = asString(node.workflowId);
  if (!id || catalog.findIncludingHidden(id)) {
    throw new WorkflowFileError('it needs a workflowId that no operation has');
  }

  const inputs = readInputs(node.inputs, document);
  const available: AvailableNames = { inputs: inputs.names, outputsByStep: new Map(), hasResponse: false };
  const context: StepContext = {
    catalog,
    components: asObject(document.components),
    sharedParameters: asArray(node.parameters),
    available,
  };

  // Steps are read in order, because a step may use only the outputs of the steps before it.
  const steps: WorkflowStep[] = [];
  for (const stepNode of asArray(node.steps).map(asObject)) {
    const stepId = asString(stepNode.stepId);
    if (!stepId || available.outputsByStep.has(stepId)) {
      throw new WorkflowFileError(`step ${steps.length + 1} needs a unique stepId`);
    }
    steps.push(await withErrorPlace(`step ${stepId}`, () => readStep(stepNode, context)));
    available.outputsByStep.set(stepId, Object.keys(asObject(stepNode.outputs)));
  }
  if (steps.length === 0) throw new WorkflowFileError('it has no steps');

  const outputs = mapValues(asObject(node.outputs), (output) => compileValue(output, available));
  const operation = toOperation(id, node, inputs.parameters, steps);
  return { operation, defaults: inputs.defaults, steps, outputs };
}

function toOperation(id: string, node: JsonObject, parameters: Parameter[], steps: WorkflowStep[]): Operation {
  const summary = toPlainText(asString(node.summary) ?? '');
  const description = toPlainText(asString(node.description) ?? '');
  const operationIds = steps.map((step) => step.entry.id);
  const hasWrite = steps.some((step) => step.entry.mutating);

  return {
    id,
    method: 'WORKFLOW',
    path: id,
    isWorkflow: true,
    summary: takeSentences(summary || description, MAX_SUMMARY_CHARS),
    about: description,
    keywords: readKeywords(node['x-mcp-keywords']),
    toolName: asString(node['x-mcp-tool-name']),
    description: `${description} Steps: ${operationIds.join(', ')}.`,
    tags: ['workflows'],
    deprecated: false,
    mutating: hasWrite || isEnabled(node['x-mcp-confirm']),
    ...(isEnabled(node['x-mcp-hidden']) && { hidden: true }),
    parameters,
    success: { media: describeOutputs(asObject(node.outputs)), headers: [] },
    servers: [],
    problems: [],
  };
}

/** Describes the outputs as a JSON response. Arazzo gives outputs no types, so each has an empty schema. */
function describeOutputs(outputs: JsonObject): Media[] {
  const names = Object.keys(outputs);
  if (names.length === 0) return [];

  const schema = { type: 'object', properties: mapValues(outputs, () => ({})), required: names };
  return [{ type: 'application/json', kind: 'json', schema, encoding: {} }];
}
