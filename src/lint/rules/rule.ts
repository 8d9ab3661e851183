import { asArray, asObject, getOwn } from '../../base/json.js';
import type { Operation } from '../../catalog/operation.js';
import { getBodyShape } from '../../schema/operation-shapes.js';
import { Shape } from '../../schema/shape.js';
import type { SearchableCatalog } from '../../search/searchable-catalog.js';
import type { JsonPath, Severity } from '../contract.js';

/** The API as agents would be served it. */
export interface Subject {
  catalog: SearchableCatalog;
  /** Those that are not hidden. */
  operations: Operation[];
  hidden: Operation[];
}

export interface Problem {
  /** The operations that it spoils. The first gives the finding its place, unless that is `top`. */
  operations: Operation[];
  /** What goes wrong for an agent, and how to fix it. */
  message: string;
  /** A place inside the operation, given the operation and its path item as they are written. */
  at?: (operation: unknown, pathItem: unknown) => JsonPath | { inPathItem: JsonPath };
  top?: JsonPath;
}

export interface AgentRule {
  name: string;
  severity: Severity;
  description: string;
  /** Whether `validate` runs it too. */
  isBasic?: true;
  find(subject: Subject): Iterable<Problem>;
}

export function atParameter(name: string, location: string): NonNullable<Problem['at']> {
  const indexIn = (holder: unknown) =>
    asArray(getOwn(holder, 'parameters')).findIndex(
      (parameter) => getOwn(parameter, 'name') === name && getOwn(parameter, 'in') === location,
    );
  return (operation, pathItem) => {
    if (indexIn(operation) >= 0) return ['parameters', indexIn(operation)];
    return indexIn(pathItem) >= 0 ? { inPathItem: ['parameters', indexIn(pathItem)] } : [];
  };
}

function fieldIn(schema: unknown, name: string): JsonPath | undefined {
  if (getOwn(getOwn(schema, 'properties'), name) !== undefined) return ['properties', name];
  return asArray(getOwn(schema, 'allOf'))
    .map((part, index) => fieldIn(part, name)?.toSpliced(0, 0, 'allOf', index))
    .find(Boolean);
}

function atField(name: string, type: string): NonNullable<Problem['at']> {
  return (operation, pathItem) => {
    const parameters = asArray(getOwn(operation, 'parameters')).map(asObject);
    // Swagger 2 has the body among the parameters.
    const index = parameters.findIndex((parameter) => parameter.in === 'body');
    if (index >= 0) return ['parameters', index, 'schema', ...(fieldIn(parameters[index]?.schema, name) ?? [])];
    const schema = getOwn(getOwn(getOwn(getOwn(operation, 'requestBody'), 'content'), type), 'schema');
    return schema
      ? ['requestBody', 'content', type, 'schema', ...(fieldIn(schema, name) ?? [])]
      : atParameter(name, 'formData')(operation, pathItem);
  };
}

export interface Input {
  /** Such as `query parameter "state"`. */
  label: string;
  shape: Shape;
  required: boolean;
  at: Problem['at'];
}

/** The parameters, and the outermost fields of the body. */
export function inputsOf({ catalog: { spec } }: Subject, { parameters, body }: Operation): Input[] {
  const media = body?.media[0];
  const shape = media && getBodyShape(spec, media);
  const required = new Set(shape?.required);
  const fields = [...(shape?.properties ?? [])].map(([name, schemas]) => ({
    label: `body field "${name}"`,
    shape: new Shape(spec, schemas),
    required: required.has(name),
    at: atField(name, media?.type ?? ''),
  }));
  return [
    ...parameters.map(({ name, location, schema, required: isRequired }) => ({
      label: `${location} parameter "${name}"`,
      shape: new Shape(spec, [schema]),
      required: isRequired,
      at: atParameter(name, location),
    })),
    ...fields.filter((field) => field.shape.get('readOnly') !== true),
  ];
}
