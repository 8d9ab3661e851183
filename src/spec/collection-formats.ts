import { asObject, asString, isObject, type JsonObject } from '../base/json.js';

// Swagger 2.0's collectionFormat. The converter keeps it only for some query parameters, but passes extensions on.

const MARK = 'x-scout-collection';
const STYLES = new Map([
  ['ssv', 'spaceDelimited'],
  ['pipes', 'pipeDelimited'],
  ['tsv', 'tabDelimited'],
]);

/** Before the conversion, on anything that may be a parameter. */
export function markCollection(node: JsonObject): JsonObject {
  const isList = typeof node.in === 'string' && node.type === 'array';
  return isList ? { ...node, [MARK]: asString(node.collectionFormat) ?? 'csv' } : node;
}

/** After it, turns each mark into the style of a parameter or the encoding of a form's field. */
export function restoreCollections(node: unknown): void {
  if (typeof node !== 'object' || node === null) return;
  if (isObject(node)) {
    if (typeof node.in === 'string') Object.assign(node, takeStyle(node));
    const fields = Object.entries(asObject(asObject(node.schema).properties));
    const encodings = fields.map(([name, field]) => [name, takeStyle(asObject(field))]).filter(([, style]) => style);
    if (encodings.length > 0) node.encoding = Object.fromEntries(encodings);
  }
  for (const member of Object.values(node)) restoreCollections(member);
}

function takeStyle(node: JsonObject): JsonObject | undefined {
  const format = asString(node[MARK]);
  if (format === undefined) return undefined;
  delete node[MARK];
  const plain = node.in === 'path' || node.in === 'header' ? 'simple' : 'form';
  return { style: STYLES.get(format) ?? plain, explode: format === 'multi' };
}
