import { ScoutError } from '../base/errors.js';
import { tryParseJson } from '../base/exact-json.js';
import { isObject } from '../base/json.js';
import { getMediaKind, matchesMediaRange, stripMediaTypeParameters } from '../base/media-type.js';
import { formatList } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import type { Media, Operation } from '../catalog/operation.js';
import type { BodyInput } from '../request/body.js';
import { FileArgument } from '../schema/file-value.js';
import { getBodyShape } from '../schema/operation-shapes.js';
import type { Spec } from '../spec/spec.js';
import { isMediaType } from '../store/files.js';
import type { CallInput } from './contract.js';

const isFile = (value: unknown) => FileArgument.from(value, '') !== undefined;
const isJsonPatch = ({ type }: Media) => type.includes('json-patch');

export function isBlankBody(body: unknown): boolean {
  return body === undefined || (isObject(body) && Object.keys(body).length === 0);
}

function invalid(message: string, hint: string): ScoutError {
  return new ScoutError('invalid_arguments', message, hint);
}

/** The declared media type that suits the form of a value. */
function suitable(media: [Media, ...Media[]], value: unknown): Media {
  const ofKind = (kind: Media['kind']) => media.filter((candidate) => candidate.kind === kind);
  const preferred = (): Media | undefined => {
    if (typeof value === 'string') {
      const isXml = value.trimStart().startsWith('<');
      return (
        ofKind('text').find(({ type }) => type.includes('xml') === isXml) ?? ofKind('text')[0] ?? ofKind('binary')[0]
      );
    }
    if (Array.isArray(value))
      return value.every((item) => isObject(item) && 'op' in item) ? media.find(isJsonPatch) : undefined;
    if (isFile(value)) return ofKind('binary')[0];
    const hasFile = isObject(value) && Object.values(value).flat().some(isFile);
    return (hasFile ? ofKind('multipart')[0] : undefined) ?? media.find((candidate) => !isJsonPatch(candidate));
  };
  return preferred() ?? media[0];
}

function requested(operation: Operation, type: string, trusting: boolean): Media {
  if (!isMediaType(type))
    throw invalid(`content_type "${truncate(type, 100)}" is not a media type.`, 'Give one such as application/json.');
  const declared = operation.body?.media ?? [];
  const media =
    declared.find((candidate) => stripMediaTypeParameters(candidate.type) === stripMediaTypeParameters(type)) ??
    declared.find((candidate) => matchesMediaRange(candidate.type, type));
  if (media) return media;
  // Uploads declare plain bytes, and mean the file's own type.
  const bytes = declared.find((candidate) => stripMediaTypeParameters(candidate.type) === 'application/octet-stream');
  if (bytes || trusting) return bytes ?? { type, kind: getMediaKind(type), schema: undefined, encoding: {} };
  throw invalid(
    `${operation.id} does not take ${truncate(type, 100)}.`,
    `It takes ${formatList(declared.map((candidate) => candidate.type))}.`,
  );
}

/** Works out which body a caller means, and its media type. The value is not validated yet. */
export function readBodyInput(
  spec: Spec,
  operation: Operation,
  input: CallInput,
  trusting: boolean,
): BodyInput | undefined {
  const { body, body_text: bodyText, content_type: type } = input;
  const isBlank = isBlankBody(body);
  if (bodyText !== undefined && !isBlank) throw invalid('Both body and body_text are given.', 'Pass only one of them.');
  if (type !== undefined && !operation.body && !trusting && getMediaKind(type) !== 'json')
    throw invalid(
      `${operation.id} takes no body, so no content_type.`,
      'To choose the type of the reply, pass params.Accept.',
    );
  if (isBlank && bodyText === undefined && (!operation.body || (body === undefined && !operation.body.required)))
    return undefined;
  if (!operation.body && !trusting)
    throw invalid(`${operation.id} takes no body.`, 'Its inputs go in params. See get_operation_schema.');

  const given = bodyText ?? body;
  const text = typeof given === 'string' ? given : undefined;
  const parsed = text === undefined ? given : tryParseJson(text);
  const isStructured = typeof parsed === 'object' && parsed !== null;
  const fallback = isStructured ? 'application/json' : 'text/plain';
  const media =
    type === undefined && operation.body
      ? suitable(operation.body.media, isStructured ? parsed : given)
      : requested(operation, type ?? fallback, trusting);
  const shape = getBodyShape(spec, media);
  const takesText = media.kind === 'text' || shape.isBinary;
  const contentType = type ?? (media.type.includes('*') ? concreteType(media, takesText) : media.type);

  if (given === undefined) {
    const isObjectBody = !takesText && shape.likelyTypes.every((wanted) => wanted === 'object');
    if (isObjectBody) return { media, contentType, value: {} };
    if (trusting) return undefined;
    throw invalid(`body is required (${media.type}).`, 'See get_operation_schema.');
  }
  if (text === undefined) return { media, contentType, value: given };
  if (takesText)
    return { media, contentType, value: bodyText === undefined && shape.isBinary && isFile(parsed) ? parsed : text };
  if (getMediaKind(contentType) !== 'json') return { media, contentType, value: isStructured ? parsed : text };
  const takesString = shape.likelyTypes.join() === 'string';
  if (takesString && (bodyText === undefined || typeof parsed !== 'string')) return { media, contentType, value: text };
  if (parsed !== undefined) return { media, contentType, value: parsed, text };
  if (bodyText === undefined && shape.likelyTypes.length === 0) return { media, contentType, value: text };
  throw invalid(
    `${bodyText === undefined ? 'body' : 'body_text'} is not valid JSON, and ${operation.id} takes ${contentType}.`,
    'Pass an object as body.',
  );
}

/** A request cannot be labelled with a range. */
function concreteType(media: Media, takesText: boolean): string {
  if (!takesText) return media.kind === 'multipart' ? 'multipart/form-data' : 'application/json';
  return media.kind === 'text' ? 'text/plain' : 'application/octet-stream';
}
