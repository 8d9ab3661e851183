import { sha256 } from '../../base/hash.js';
import { asObject, type JsonObject, jsonByteLength } from '../../base/json.js';
import { takeSentences, toPlainText } from '../../base/text.js';
import type { Api, Offered } from '../../call/api.js';
import type { InvokeArguments } from '../../call/contract.js';
import { formatRoute } from '../../catalog/entries.js';
import { readArguments, SIGNATURES } from '../../engine/arguments.js';
import type { Engine } from '../../engine/engine.js';
import { getBodyShape, getParamsShape } from '../../schema/operation-shapes.js';
import { printPlainSchema } from '../../schema/print-plain.js';
import { REMOTE_READ, REMOTE_WRITE, type Tool } from '../tool.js';

const LONGEST_NAME = 64;
const LONGEST_DESCRIPTION = 400;

export interface Pin {
  api: Api;
  operation: Offered;
}

/** A name that every client accepts. Where it must be shortened or is taken, a hash of the route keeps it stable. */
export function toolName({ api, operation }: Pin, taken: ReadonlySet<string>): string {
  const wanted = operation.toolName ?? api.catalog.qualify(operation.id);
  const name = wanted
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w-]+/g, '_')
    .replace(/^_+|_+$/g, '')
    .replace(/^(?![a-z])/i, 'op_');
  if (name.length <= LONGEST_NAME && !taken.has(name)) return name;
  return `${name.slice(0, LONGEST_NAME - 9)}_${sha256(api.catalog.qualify(formatRoute(operation))).slice(0, 8)}`;
}

export function pinnedDefinition({ api, operation }: Pin, name: string): Tool['definition'] {
  const { spec } = api.catalog;
  const { parameters, body, mutating, summary } = operation;
  const shape = body && getBodyShape(spec, body.media[0]);
  const schema = shape && printPlainSchema(shape);
  const bodyKey = schema?.type === 'object' ? 'body' : 'body_text';
  const isPreviewed = mutating && api.policy.confirm !== 'off';
  const prose = takeSentences(toPlainText(operation.description), LONGEST_DESCRIPTION);
  const properties = {
    ...(parameters.length > 0 && { params: printPlainSchema(getParamsShape(spec, parameters)) }),
    ...(body && {
      [bodyKey]: bodyKey === 'body' ? schema : { type: 'string', description: `The body, as ${body.media[0].type}.` },
    }),
    ...(!mutating && { select: { type: 'string', description: 'JMESPath over the data.' } }),
    ...(!mutating && !operation.isWorkflow && { pages: { type: 'integer' }, cursor: { type: 'string' } }),
  };
  const required = [
    ...(parameters.some((parameter) => parameter.required) ? ['params'] : []),
    ...(body?.required ? [bodyKey] : []),
  ];
  return {
    name,
    ...(summary && { title: summary }),
    description: [
      prose || summary,
      `(${formatRoute(operation)})`,
      isPreviewed && 'Only previews: then call confirm_operation with confirmation.arguments.',
    ]
      .filter(Boolean)
      .join(' '),
    inputSchema: {
      type: 'object',
      properties: JSON.parse(JSON.stringify(properties)),
      ...(required.length > 0 && { required }),
    },
    annotations: mutating && !isPreviewed ? REMOTE_WRITE : REMOTE_READ,
  };
}

/** One operation as a tool of its own. It goes the same way as invoke_operation, so a write is only previewed. */
export function pinnedTool(engine: Engine, pin: Pin, name: string): Tool {
  const { api, operation } = pin;
  return {
    definition: pinnedDefinition(pin, name),
    async run(given, caller) {
      const args = readArguments<InvokeArguments>(
        { ...withParamsNested(asObject(given), operation), operation: api.catalog.qualify(operation.id) },
        SIGNATURES.invoke,
      );
      const result = await engine.invoke(args, caller);
      if (!('confirmation' in result)) return result;
      const { dry_run: _unused, ...repeated } = args;
      const { confirmation } = result;
      const whole = { confirmation: { ...confirmation, arguments: { token: confirmation.token, ...repeated } } };
      if (jsonByteLength(whole) <= engine.services.maxResultBytes) return whole;
      const note = [confirmation.note, 'Add your own arguments to these: they are too large to repeat.'].filter(
        Boolean,
      );
      return {
        confirmation: {
          ...confirmation,
          arguments: { token: confirmation.token, operation: args.operation },
          note: note.join(' '),
        },
      };
    },
  };
}

/** Models that know one tool per endpoint put parameters at the top. */
function withParamsNested(args: JsonObject, { parameters }: Offered): JsonObject {
  const isLoose = (name: string) =>
    !Object.hasOwn(SIGNATURES.invoke.kinds, name) && parameters.some(({ key }) => key === name);
  const loose = Object.entries(args).filter(([name]) => isLoose(name));
  if (loose.length === 0) return args;
  return {
    ...Object.fromEntries(Object.entries(args).filter(([name]) => !isLoose(name))),
    params: { ...asObject(args.params), ...Object.fromEntries(loose) },
  };
}
