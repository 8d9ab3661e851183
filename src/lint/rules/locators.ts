import { asArray, getAtPath, getOwn } from '../../base/json.js';
import type { JsonPath } from '../types.js';
import type { ProblemLocator } from './rule.js';

/** Points at a parameter of the operation or of its path item. If neither has it, points at the operation. */
export function createParameterLocator(name: string, location: string): ProblemLocator {
  const isWanted = (parameter: unknown) => getOwn(parameter, 'name') === name && getOwn(parameter, 'in') === location;

  return (operation, pathItem) => {
    const indexInOperation = getParameters(operation).findIndex(isWanted);
    if (indexInOperation >= 0) return ['parameters', indexInOperation];

    const indexInPathItem = getParameters(pathItem).findIndex(isWanted);
    if (indexInPathItem >= 0) return { inPathItem: ['parameters', indexInPathItem] };

    return [];
  };
}

/** Points at a field of the request body. If the field is not found, points at the schema of the body. */
export function createBodyFieldLocator(name: string, mediaType: string): ProblemLocator {
  return (operation, pathItem) => {
    const schemaPath = findBodySchemaPath(operation, mediaType);
    // Swagger 2 has no schema for a form. Each field is a parameter with `in: formData`.
    if (!schemaPath) return createParameterLocator(name, 'formData')(operation, pathItem);

    const propertyPath = findPropertyPath(getAtPath(operation, schemaPath), name);
    return propertyPath ? [...schemaPath, ...propertyPath] : schemaPath;
  };
}

function getParameters(operationOrPathItem: unknown): unknown[] {
  return asArray(getOwn(operationOrPathItem, 'parameters'));
}

function findBodySchemaPath(operation: unknown, mediaType: string): JsonPath | undefined {
  // In Swagger 2, the body is a parameter with `in: body`.
  const bodyIndex = getParameters(operation).findIndex((parameter) => getOwn(parameter, 'in') === 'body');
  if (bodyIndex >= 0) return ['parameters', bodyIndex, 'schema'];

  const path = ['requestBody', 'content', mediaType, 'schema'];
  return getAtPath(operation, path) ? path : undefined;
}

function findPropertyPath(schema: unknown, name: string): JsonPath | undefined {
  const ownPath = ['properties', name];
  if (getAtPath(schema, ownPath) !== undefined) return ownPath;

  for (const [index, part] of asArray(getOwn(schema, 'allOf')).entries()) {
    const pathInPart = findPropertyPath(part, name);
    if (pathInPart) return ['allOf', index, ...pathInPart];
  }
  return undefined;
}
