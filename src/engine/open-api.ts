import { Upstream } from '../auth/api-auth.js';
import type { SettingName } from '../auth/credentials.js';
import { Origins } from '../auth/origins.js';
import { isSecretName } from '../auth/secrets.js';
import { once, unique } from '../base/collections.js';
import type { DiskCache } from '../base/disk-cache.js';
import { invalidSettingsError } from '../base/errors.js';
import { sha256 } from '../base/hash.js';
import { lowerCaseNames } from '../base/http.js';
import { asArray } from '../base/json.js';
import { suggest } from '../base/suggestions.js';
import { Api, type Policy } from '../call/api.js';
import { Catalog } from '../catalog/catalog.js';
import type { CatalogEntry } from '../catalog/entries.js';
import { OperationMatcher } from '../catalog/filters.js';
import { SearchableCatalog } from '../search/searchable-catalog.js';
import { readOverlay } from '../spec/overlay.js';
import { formatLocation as placeName, readDocument, type Source, type SpecInput, toSource } from '../spec/source.js';
import { createDownloader } from '../upstream/download.js';
import { readWorkflows } from '../workflow/read.js';
import { baseUrlOf, checkHeaders, readTls, webUrl } from './api-settings.js';
import { type Compiled, compile } from './compile-spec.js';
import type { ApiOptions } from './options.js';

const DEFAULT_SECONDS = 50;
const MOST_SECONDS = 24 * 60 * 60;

export interface Surroundings {
  /** Undefined where it is the only API. */
  name?: string;
  cache?: DiskCache;
  warn: (message: string) => void;
  onStage?: (stage: string) => void;
  nameOf: SettingName;
  secrets?: string[];
  /** Told each path and URL that is read, so that it can be watched. */
  onPlace?: (place: string) => void;
}

/** Loads one API and everything that shapes it. */
export async function openApi(
  options: ApiOptions,
  around: Surroundings,
): Promise<{ api: Api; save?: () => Promise<void> }> {
  const { cache, warn, nameOf } = around;
  const { baseUrl, basic } = baseUrlOf(options, nameOf('baseUrl'));
  const allowed = options.allowOrigins?.length
    ? options.allowOrigins.map((origin) => webUrl(origin, nameOf('allowOrigins')).origin)
    : undefined;
  if (options.tokenUrl) webUrl(options.tokenUrl, nameOf('tokenUrl'));
  checkHeaders(options.headers);
  checkHeaders(options.specHeaders);
  const tls = await readTls(options);
  const source = toSource(options.spec);
  const onRead = (place: Source) => 'location' in place && around.onPlace?.(placeName(place.location));
  for (const input of [...(options.overlays ?? []), ...(options.workflows ?? [])]) onRead(toSource(input));
  onRead(source);
  const fetcher = createDownloader({
    home: 'location' in source ? source.location : undefined,
    headers: lowerCaseNames(options.specHeaders ?? {}),
    tls,
    cache,
    warn,
  });
  const readAll = (inputs: SpecInput[] = [], noun: string) =>
    Promise.all(inputs.map((input) => readDocument(toSource(input, noun), fetcher)));
  const overlays = (await readAll(options.overlays, 'the overlay')).map(readOverlay);
  const workflowFiles = await readAll(options.workflows, 'the workflow');
  const compiled = await compile(source, { ...around, fetcher, overlays, allowRef: options.allowRefs ?? [] });
  if (compiled.entries.length === 0) warn(`${source.name} has no operations.`);

  const { catalog, workflows } = await shape(compiled, options, workflowFiles, around);
  const variables = options.serverVariables ?? {};
  const rootServers = asArray(compiled.spec.root.servers);
  const servers = [
    ...(rootServers.length > 0 ? rootServers : [{ url: '/' }]),
    ...catalog.entries.flatMap((entry) => entry.servers ?? []),
  ];
  const origins = new Origins(servers, { baseUrl, variables, specUrl: compiled.spec.url }, allowed);
  const upstream = new Upstream(compiled.spec, origins, { ...options, ...tls, basic, secrets: around.secrets }, nameOf);
  for (const scheme of upstream.credentials.unknownSchemes()) {
    warn(
      `${nameOf(`auth.${scheme}`)} names no security scheme of the spec. ${suggest(scheme, Object.keys(upstream.credentials.schemes), 'schemes')}`,
    );
  }
  const fingerprint = once(() =>
    sha256(
      JSON.stringify([
        compiled.fingerprint(),
        origins.servers,
        // A credential may be renewed under a preview. A tenant may not change.
        Object.entries(options.headers ?? {}).map(([name, value]) => (isSecretName(name) ? name : [name, value])),
        workflowFiles.map(({ document }) => document),
      ]),
    ),
  );
  return { api: new Api(catalog, upstream, policyOf(options, catalog), fingerprint, workflows), save: compiled.save };
}

async function shape(
  compiled: Compiled,
  options: ApiOptions,
  workflowFiles: { name: string; document: unknown }[],
  { name, warn }: Surroundings,
) {
  const { spec, entries } = compiled;
  for (const value of options.treatAsRead ?? [])
    for (const entry of new OperationMatcher(spec, entries).matching('operation', value, '--treat-as-read'))
      entry.mutating = false;
  const read = workflowFiles.map((file) => readWorkflows(file, new Catalog(name, compiled, () => false)));
  const all = (await Promise.all(read)).flat();
  const ids = all.map(({ operation }) => operation.id);
  if (unique(ids).length < ids.length)
    throw invalidSettingsError(
      `Two workflows are named ${ids.find((id, index) => ids.indexOf(id) < index)}.`,
      'Rename one.',
    );
  const out = new OperationMatcher(
    spec,
    entries,
    all.map(({ operation }) => operation),
  ).filteredOut(options);
  const isHidden = (entry: CatalogEntry) =>
    entry.hidden === true || out.has(entry) || (options.readOnly === true && entry.mutating);
  const offered = all.filter(({ operation, steps }) => {
    const hidden = steps.find(({ entry }) => isHidden(entry));
    if (hidden)
      warn(`The workflow ${operation.id} is left out, because the operation of its step ${hidden.id} is hidden.`);
    return !hidden && !isHidden(operation);
  });
  const catalog = new SearchableCatalog(
    name,
    compiled,
    isHidden,
    offered.map(({ operation }) => operation),
  );
  if (out.size > 0 && catalog.entries.length === 0)
    throw invalidSettingsError(
      'The filters leave only operations that are hidden, or are writes under --read-only.',
      'Widen them, or remove one.',
    );
  return { catalog, workflows: new Map(offered.map((workflow) => [workflow.operation.id, workflow])) };
}

function policyOf(options: ApiOptions, catalog: Catalog): Policy {
  const { confirm = 'auto', readOnly = false, validate = true, timeout = DEFAULT_SECONDS, idempotencyHeader } = options;
  if (!(timeout > 0 && timeout <= MOST_SECONDS))
    throw invalidSettingsError(`timeout must be a number of seconds, above 0 and up to ${MOST_SECONDS}.`);
  if (idempotencyHeader) checkHeaders({ [idempotencyHeader]: '' });
  const paging = Object.entries(options.paging ?? {}).map(([name, rule]) => {
    const id = name === '*' ? name : catalog.findIncludingHidden(name)?.id;
    if (id === undefined)
      throw invalidSettingsError(
        `paging names "${name}", which is no operation.`,
        suggest(
          name,
          catalog.entries.map((entry) => entry.id),
          'operations',
        ),
      );
    return [id, rule] as const;
  });
  return { confirm, readOnly, validate, timeout, idempotencyHeader, paging: new Map(paging) };
}
