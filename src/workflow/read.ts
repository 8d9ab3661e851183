import { ScoutError } from '../base/errors.js';
import { asArray, asObject, asString, asStrings, getOwn, isObject, type JsonObject, mapValues } from '../base/json.js';
import { takeSentences, toPlainText } from '../base/text.js';
import type { Catalog } from '../catalog/catalog.js';
import { isEnabled } from '../catalog/entries.js';
import { type Operation, readParameter } from '../catalog/operation.js';
import { Shape } from '../schema/shape.js';
import { BROKEN, Spec } from '../spec/spec.js';
import { compileValue, type Known, type Template, Unsupported } from './expression.js';
import { readStep, refuseOthers, type Step } from './read-step.js';

export interface Workflow {
  /** How it is searched, described and validated: as an operation whose parameters are its inputs. */
  operation: Operation;
  defaults: JsonObject;
  steps: Step[];
  outputs: Record<string, Template>;
}

const MOST_REFERENCE_DEPTH = 10;

async function at<Result>(place: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Unsupported) error.message = `${place}: ${error.message}`;
    throw error;
  }
}

/** Reads an Arazzo 1.0 document. All of its steps go to this one API, whatever its source description's URL says. */
export function readWorkflows(
  { name, document }: { name: string; document: unknown },
  catalog: Catalog,
): Promise<Workflow[]> {
  const root = asObject(document);
  return at(name, async () => {
    if (!/^1(?:\.0(?:\.\d+)?)?$/.test(String(root.arazzo)))
      throw new Unsupported('it is not an Arazzo 1.0 document, which starts with "arazzo: 1.0.1"');
    const sources = asArray(root.sourceDescriptions).map(asObject);
    if (sources.length > 1 || sources[0]?.type === 'arazzo')
      throw new Unsupported('sourceDescriptions other than one of type openapi are not supported');
    const workflows = asArray(root.workflows).map(asObject);
    if (workflows.length === 0) throw new Unsupported('it has no workflows');
    return Promise.all(
      workflows.map((node) => at(`workflow ${node.workflowId}`, () => readWorkflow(node, root, catalog))),
    );
  }).catch((error) => {
    if (!(error instanceof Unsupported)) throw error;
    throw new ScoutError(
      'invalid_settings',
      error.message.replace(/\??$/, (end) => end || '.'),
      'Mend the workflow file. docs/workflows.md lists what is supported.',
    );
  });
}

/** Workflow Object. */
async function readWorkflow(node: JsonObject, root: JsonObject, catalog: Catalog): Promise<Workflow> {
  refuseOthers(node, ['workflowId', 'summary', 'description', 'inputs', 'parameters', 'steps', 'outputs']);
  const id = asString(node.workflowId);
  if (!id || catalog.findIncludingHidden(id)) throw new Unsupported('it needs a workflowId that no operation has');
  const inputs = new Shape(new Spec({}), [inlined(node.inputs, new Spec(root), 0)]);
  const known: Known = { inputs: [...inputs.properties.keys()], outputs: new Map(), hasResponse: false };
  const steps: Step[] = [];
  for (const step of asArray(node.steps).map(asObject)) {
    const stepId = asString(step.stepId);
    if (!stepId || known.outputs.has(stepId))
      throw new Unsupported(`step ${steps.length + 1} needs a stepId of its own`);
    steps.push(
      await at(`step ${stepId}`, () =>
        readStep(step, { catalog, components: asObject(root.components), shared: asArray(node.parameters), known }),
      ),
    );
    known.outputs.set(stepId, Object.keys(asObject(step.outputs)));
  }
  if (steps.length === 0) throw new Unsupported('it has no steps');
  const outputs = mapValues(asObject(node.outputs), (output) => compileValue(output, known));
  const about = toPlainText(asString(node.description) ?? '');
  const returned = { type: 'object', properties: mapValues(outputs, () => ({})), required: Object.keys(outputs) };
  const operation: Operation = {
    id,
    method: 'WORKFLOW',
    path: id,
    isWorkflow: true,
    summary: takeSentences(toPlainText(asString(node.summary) ?? '') || about, 120),
    about,
    keywords: asStrings([node['x-mcp-keywords']].flat()).join(' '),
    toolName: asString(node['x-mcp-tool-name']),
    description: `${about} Steps: ${steps.map(({ entry }) => entry.id).join(', ')}.`,
    tags: ['workflows'],
    deprecated: false,
    mutating: isEnabled(node['x-mcp-confirm']) || steps.some(({ entry }) => entry.mutating),
    ...(isEnabled(node['x-mcp-hidden']) && { hidden: true }),
    parameters: [...inputs.properties].flatMap(
      ([name, schemas]) =>
        readParameter({ name, in: 'query', required: inputs.required.includes(name), schema: { allOf: schemas } }) ??
        [],
    ),
    success: {
      media:
        Object.keys(outputs).length > 0
          ? [{ type: 'application/json', kind: 'json', schema: returned, encoding: {} }]
          : [],
      headers: [],
    },
    servers: [],
    problems: [],
  };
  const defaults = known.inputs
    .map((name) => [name, inputs.property(name)?.get('default')])
    .filter(([, value]) => value !== undefined);
  return { operation, defaults: Object.fromEntries(defaults), steps, outputs };
}

/** The inputs' references lead into the workflow file, which the API's spec knows nothing of. */
function inlined(schema: unknown, file: Spec, depth: number): unknown {
  if (Array.isArray(schema)) return schema.map((item) => inlined(item, file, depth));
  if (!isObject(schema)) return schema;
  if (typeof schema.$ref !== 'string') return mapValues(schema, (member) => inlined(member, file, depth));
  const target = file.resolve(schema);
  if (getOwn(target, BROKEN) || depth >= MOST_REFERENCE_DEPTH)
    throw new Unsupported(
      `the $ref ${schema.$ref} is not supported; it must lead into this file, and not back to itself`,
    );
  return inlined(target, file, depth + 1);
}
