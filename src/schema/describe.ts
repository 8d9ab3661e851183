import { ScoutError } from '../base/errors.js';
import { toCanonicalJson } from '../base/exact-json.js';
import { type JsonObject, jsonByteLength } from '../base/json.js';
import { MAX_CATALOG_RESULT_BYTES } from '../base/offset-cursor.js';
import { suggest } from '../base/suggestions.js';
import { takeSentences, toPlainText, truncate } from '../base/text.js';
import { formatRoute } from '../catalog/entries.js';
import type { Operation } from '../catalog/operation.js';
import type { Spec } from '../spec/spec.js';
import { type Example, exampleCall } from './example.js';
import { locate } from './field-path.js';
import { getBodyShape, getParamsShape } from './operation-shapes.js';
import {
  DESCRIPTION_SUFFIX,
  type Rendered,
  type RenderTarget,
  renderOpened,
  renderOverview,
  renderProse,
  type SchemaFormat,
  sizeOf,
} from './render.js';
import { Shape } from './shape.js';

export interface DescribeArguments {
  operation: string;
  /** A part to open, such as `body.line_items`. */
  path?: string;
  format?: SchemaFormat;
  cursor?: string;
}

export interface OperationSchema {
  id: string;
  route: string;
  description: string;
  mutating: boolean;
  deprecated?: true;
  params?: string | JsonObject;
  body?: string | JsonObject;
  /** Present where there is a choice, or the body is not an object. The first is the default. */
  content_types?: string[];
  returns?: string | JsonObject;
  /** The smallest call that passes validation. */
  example: Example;
  folded?: string[];
  /** What is wrong with the operation's definition. */
  problems?: string[];
}

export interface SchemaPart {
  path: string;
  schema: string | JsonObject;
  folded?: string[];
  next?: string;
}

const DESCRIPTION_LENGTH = 280;
const MOST_EXAMPLE_BYTES = 3000;
const MOST_PATH_BYTES = 2000;
const MOST_MEDIA_TYPES = 8;
/** For the keys and punctuation around the parts. */
const FRAME_BYTES = 80;
const LEAST_PART_BYTES = 200;

type Root = Omit<RenderTarget, 'format'>;

/** The parts that can be described, by the name that a path starts with. */
function rootsOf(spec: Spec, operation: Operation): Root[] {
  const roots: Root[] = [];
  if (operation.parameters.length > 0)
    roots.push({ path: 'params', direction: 'request', shape: getParamsShape(spec, operation.parameters) });
  const seen = new Set<string>();
  for (const media of operation.body?.media.slice(0, MOST_MEDIA_TYPES) ?? []) {
    const likeness = toCanonicalJson(media.schema);
    const path = seen.size === 0 ? 'body' : `body(${media.type})`;
    // Text such as XML is written by the caller, who needs to see its structure.
    const shape = media.kind === 'text' && media.schema ? new Shape(spec, [media.schema]) : getBodyShape(spec, media);
    if (!seen.has(likeness)) roots.push({ path, direction: 'request', shape });
    seen.add(likeness);
  }
  const [reply] = operation.success.media;
  if (reply) {
    const shape = new Shape(spec, [reply.schema]);
    const isOpaque = shape.isBinary || shape.parts.length === 0;
    roots.push({
      path: 'returns',
      direction: 'response',
      shape: isOpaque ? shape.child({ description: reply.type }) : shape,
    });
  }
  return roots;
}

function proseOf({ summary, description }: Operation): string {
  const prose = toPlainText(description);
  if (prose.toLowerCase().startsWith(summary.replace(/[….]$/, '').toLowerCase())) return prose;
  return prose ? `${summary.replace(/[.]$/, '')}. ${prose}` : summary;
}

export function describeOperation(spec: Spec, operation: Operation, format: SchemaFormat): OperationSchema {
  const prose = proseOf(operation);
  const description = takeSentences(prose, DESCRIPTION_LENGTH);
  const example = exampleCall(spec, operation);
  const exampleFits = jsonByteLength(example) <= MOST_EXAMPLE_BYTES;
  const media = operation.body?.media ?? [];
  const showsTypes = media.length > 1 || media.some(({ kind }) => kind !== 'json' && kind !== 'form');
  const roots = rootsOf(spec, operation);
  const otherBodies = roots.filter(({ path }) => path.startsWith('body('));
  const heading = {
    id: operation.id,
    route: formatRoute(operation),
    description,
    mutating: operation.mutating,
    ...(operation.deprecated && { deprecated: true as const }),
  };
  const ending = {
    ...(showsTypes && { content_types: media.slice(0, MOST_MEDIA_TYPES).map(({ type }) => type) }),
    example: exampleFits ? example : {},
    ...(operation.problems.length > 0 && {
      problems: operation.problems.slice(0, 3).map((problem) => truncate(problem, 300)),
    }),
  };
  const folded = [
    ...(description === prose ? [] : ['description']),
    ...(exampleFits ? [] : ['example']),
    ...otherBodies.map(({ path }) => path),
  ];

  let room = MAX_CATALOG_RESULT_BYTES - FRAME_BYTES - jsonByteLength({ ...heading, ...ending, folded });
  const shown = roots.filter((root) => !otherBodies.includes(root));
  const parts: Record<string, Rendered['schema']> = {};
  for (const [index, root] of shown.entries()) {
    const share =
      root.path === 'params' && operation.body ? room / 2 : room - LEAST_PART_BYTES * (shown.length - index - 1);
    const rendered = renderOverview({ ...root, format }, share);
    const opaque = root.path === 'returns' && rendered.schema === 'unknown' && root.shape.description;
    parts[root.path] = opaque ? `unknown // ${truncate(toPlainText(opaque), 100)}` : rendered.schema;
    folded.push(...rendered.folded);
    room -= sizeOf(rendered);
  }
  return { ...heading, ...parts, ...ending, ...(folded.length > 0 && { folded }) };
}

export function describePart(
  spec: Spec,
  operation: Operation,
  path: string,
  format: SchemaFormat,
  cursor?: string,
): SchemaPart {
  return partOf(path, (budget) => renderPart(spec, operation, path, format, budget, cursor));
}

function partOf(path: string, render: (budget: number) => Rendered): SchemaPart {
  if (jsonByteLength(path) > MOST_PATH_BYTES) {
    throw new ScoutError(
      'invalid_arguments',
      'The path is too long.',
      'A recursive part repeats: open it nearer the top.',
    );
  }
  const { schema, folded, next } = render(MAX_CATALOG_RESULT_BYTES - FRAME_BYTES - jsonByteLength(path));
  return { path, schema, ...(folded.length > 0 && { folded }), ...(next && { next }) };
}

function renderPart(
  spec: Spec,
  operation: Operation,
  path: string,
  format: SchemaFormat,
  budget: number,
  cursor?: string,
): Rendered {
  if (path === 'description') return renderProse(proseOf(operation), budget, cursor);
  if (path === 'example') return renderProse(JSON.stringify(exampleCall(spec, operation)), budget, cursor);
  const roots = rootsOf(spec, operation);
  const root = roots.findLast(
    (candidate) => path.startsWith(candidate.path) && /^(?:$|[.[#])/.test(path.slice(candidate.path.length)),
  );
  if (!root) {
    const hint = suggest(path.replace(/[.[#].*/, ''), [...roots.map((known) => known.path), 'description'], 'parts');
    throw new ScoutError(
      'invalid_arguments',
      `${operation.id} has no part "${truncate(path, 100)}".`,
      `A path starts with its part. ${hint}`,
    );
  }
  return renderInside(root, path, format, budget, cursor);
}

function renderInside(root: Root, path: string, format: SchemaFormat, budget: number, cursor?: string): Rendered {
  const wantsProse = path.endsWith(DESCRIPTION_SUFFIX);
  const shape = locate(
    root.shape,
    root.path,
    path.slice(root.path.length, wantsProse ? -DESCRIPTION_SUFFIX.length : undefined),
  );
  return wantsProse
    ? renderProse(toPlainText(shape.description), budget, cursor)
    : renderOpened({ ...root, shape, path, format }, budget, cursor);
}

/** A named schema, or with `path` a part of it. */
export function describeComponent(spec: Spec, schema: unknown, path = 'schema', cursor?: string): SchemaPart {
  const root: Root = { path: 'schema', direction: 'response', shape: new Shape(spec, [schema]) };
  return partOf(path, (budget) =>
    renderInside(root, path.startsWith(root.path) ? path : `schema.${path}`, 'text', budget - FRAME_BYTES * 4, cursor),
  );
}

export function readFormat(format: unknown): SchemaFormat {
  if (format === undefined || format === 'text') return 'text';
  if (format === 'json-schema') return format;
  throw new ScoutError(
    'invalid_arguments',
    `There is no format "${truncate(String(format), 40)}".`,
    'The formats are text and json-schema.',
  );
}
