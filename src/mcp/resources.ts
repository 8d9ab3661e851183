import { ResourceNotFoundError, type Server } from '@modelcontextprotocol/server';
import { ScoutError } from '../base/errors.js';
import { getAtPath } from '../base/json.js';
import { MAX_CATALOG_RESULT_BYTES } from '../base/offset-cursor.js';
import { tryDecodeUri } from '../base/paths.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { listUsedSchemaNames } from '../catalog/components.js';
import type { Engine } from '../engine/engine.js';
import { overviewOf } from '../engine/overview.js';
import { cutToFit } from '../reply/fit.js';
import { describeComponent } from '../schema/describe.js';
import type { Live, Offering } from './offering.js';

const mimeType = 'application/json';
export const OPERATION_TEMPLATE = 'openapi://operations/{+id}';
export const SCHEMA_TEMPLATE = 'openapi://schemas/{name}';

export function overview({ engine, advice }: Offering): unknown {
  const apis = engine.apis.all.map(overviewOf);
  const whole = { ...(advice && { advice }), ...(engine.apis.areSeveral ? { apis } : apis[0]) };
  const { data, missing } = cutToFit(whole, MAX_CATALOG_RESULT_BYTES - 400);
  return missing ? { ...Object(data), note: `${missing} list_operations has all groups.` } : data;
}

export function schemaNames({ apis }: Engine): string[] {
  return apis.all.flatMap(({ catalog }) => listUsedSchemaNames(catalog).map(catalog.qualify));
}

function schema(engine: Engine, name: string, query: URLSearchParams): unknown {
  const found = engine.apis.all.flatMap(({ catalog }) =>
    listUsedSchemaNames(catalog)
      .filter((own) => own === name || catalog.qualify(own) === name)
      .map((own) => ({ catalog, own })),
  );
  const [only] = found;
  if (!only || found.length > 1)
    throw new ScoutError(
      'invalid_arguments',
      `There is no one schema "${truncate(name, 200)}".`,
      truncate(suggest(name, schemaNames(engine), 'schemas'), 1000),
    );
  const { spec } = only.catalog;
  return {
    name,
    ...describeComponent(
      spec,
      getAtPath(spec.root, ['components', 'schemas', only.own]),
      query.get('path') ?? undefined,
      query.get('cursor') ?? undefined,
    ),
  };
}

function read(offering: Offering, uri: string): unknown {
  if (uri === 'openapi://overview') return overview(offering);
  const [, kind, name = '', query] =
    /^openapi:\/\/(operations|schemas)\/(.+?)(?:\?((?:path|cursor)=.*))?$/s.exec(uri) ?? [];
  if (!kind)
    throw new ScoutError(
      'invalid_arguments',
      'There is no such resource.',
      `There are openapi://overview, ${OPERATION_TEMPLATE} and ${SCHEMA_TEMPLATE}.`,
    );
  const parameters = new URLSearchParams(query);
  if (kind === 'schemas') return schema(offering.engine, tryDecodeUri(name), parameters);
  return offering.engine.describe({
    operation: tryDecodeUri(name),
    path: parameters.get('path'),
    cursor: parameters.get('cursor'),
  });
}

export function addResources(server: Server, live: Live): void {
  server.setRequestHandler('resources/list', () => ({
    resources: [
      {
        uri: 'openapi://overview',
        name: 'overview',
        title: 'API overview',
        description: 'What the API is, its servers and its groups of operations.',
        mimeType,
      },
    ],
  }));
  server.setRequestHandler('resources/templates/list', () => ({
    resourceTemplates: [
      {
        uriTemplate: OPERATION_TEMPLATE,
        name: 'operation',
        title: 'Operation',
        description: "An operation's inputs and outputs. Add ?path= to open a folded part.",
        mimeType,
      },
      {
        uriTemplate: SCHEMA_TEMPLATE,
        name: 'schema',
        title: 'Schema',
        description: 'A named schema. Add ?path= to open a folded part, or ?cursor= for the next page.',
        mimeType,
      },
    ],
  }));
  server.setRequestHandler('resources/read', ({ params: { uri } }) => {
    try {
      return { contents: [{ uri, mimeType, text: JSON.stringify(read(live.offering, uri)) }] };
    } catch (error) {
      throw error instanceof ScoutError
        ? new ResourceNotFoundError(uri, `${error.message} ${error.hint ?? ''}`.trim())
        : error;
    }
  });
}
