import { asObject, asString, getOwn } from '../base/json.js';
import { getMediaKind } from '../base/media-type.js';
import type { Media, Parameter } from '../catalog/operation.js';
import type { Spec } from '../spec/spec.js';
import { Shape } from './shape.js';

const FILE = { type: 'string', format: 'binary' };
const ANY_PARTS = { type: 'object', additionalProperties: { anyOf: [{ type: 'string' }, FILE] } };
const JSON_PATCH = {
  type: 'array',
  items: {
    type: 'object',
    required: ['op', 'path'],
    properties: {
      op: { enum: ['add', 'remove', 'replace', 'move', 'copy', 'test'] },
      path: { type: 'string' },
      from: { type: 'string' },
      value: {},
    },
  },
};

/** The parameters as the one flat object that a caller writes. */
export function getParamsShape(spec: Spec, parameters: readonly Parameter[]): Shape {
  const schema = {
    type: 'object',
    properties: Object.fromEntries(parameters.map(({ key, schema }) => [key, schema])),
    required: parameters.filter(({ required }) => required).map(({ key }) => key),
    additionalProperties: false,
  };
  return new Shape(spec, [schema]);
}

/** A body as a caller writes it, which for files and text is not what the schema describes. */
export function getBodyShape(spec: Spec, media: Media): Shape {
  const shape = new Shape(spec, [media.schema]);
  const isStructured = shape.likelyTypes.some((type) => type !== 'string') || shape.options.length > 0;
  // A JSON Patch is a list by its own standard, though specs often give all patch types one object schema.
  if (media.type.startsWith('application/json-patch+') && shape.properties.size === 0 && !shape.get('items'))
    return shape.child(JSON_PATCH);
  if (media.kind === 'json') return shape.isBinary ? shape.child() : shape;
  if (media.kind === 'text')
    return isStructured
      ? shape.child({ type: 'string', description: shape.description })
      : shape.and({ type: 'string' });
  if (media.kind === 'binary') {
    if (media.type.includes('*') && isStructured) return shape;
    return shape.child({ ...FILE, description: shape.description });
  }
  if (media.kind === 'form') return shape;
  if (shape.isBinary) return shape.child({ type: 'object', properties: { file: FILE }, required: ['file'] });
  // Some specs call the whole of a multipart body a string.
  if (shape.types.join() === 'string') return shape.child(ANY_PARTS);
  const files = [...shape.properties.keys()].filter((name) => isFilePart(name, shape, media));
  const asFile = (name: string) => (shape.property(name)?.types.includes('array') ? { items: FILE } : FILE);
  return shape.and({ properties: Object.fromEntries(files.map((name) => [name, asFile(name)])) });
}

/** Encoding Object: a part without a type is binary. So is a string that is typed or named as a file. */
function isFilePart(name: string, body: Shape, media: Media): boolean {
  const field = body.property(name);
  const part = field?.types.includes('array') ? field.items : field;
  if (!part || part.values || part.options.length > 0 || part.isBase64) return false;
  if (part.likelyTypes.length === 0) return true;
  const contentType =
    asString(asObject(getOwn(media.encoding, name)).contentType) ?? asString(part.get('contentMediaType'));
  return (
    part.types.join() === 'string' &&
    (/^files?$/i.test(name) || (!!contentType && getMediaKind(contentType) === 'binary'))
  );
}
