import { groupBy, unique } from '../base/collections.js';
import { asObject, type JsonObject } from '../base/json.js';
import { toPlainText } from '../base/plain-text.js';
import { takeSentences } from '../base/text.js';
import type { Api, CallPolicy } from '../call/api.js';

const MAX_DESCRIPTION_LENGTH = 500;
/** Some specs have a whole manual as their description. Only its start is converted. */
const MAX_MARKUP_LENGTH = 4000;

export interface Overview {
  api?: string;
  title: string;
  version: string;
  description: string;
  operations: number;
  methods: Record<string, number>;
  servers: string[];
  /** How writes are treated. */
  writes: string;
  groups: { name: string; count: number }[];
}

/** A summary of an API, for the `info` command, the exports and the overview resource. */
export function getOverview({ catalog, auth, policy }: Api): Overview {
  const info = asObject(catalog.spec.root.info);
  const description = toPlainText(String(info.description ?? '').slice(0, MAX_MARKUP_LENGTH));
  const byMethod = [...groupBy(catalog.entries, ({ method }) => method)].sort(([, a], [, b]) => b.length - a.length);
  const servers = auth.origins.servers.map((url) => auth.secrets.mask(url.origin + url.pathname).replace(/\/$/, ''));
  const groups = catalog
    .getGroups()
    .map(({ name, entries }) => ({ name: catalog.qualify(name), count: entries.length }));

  return {
    ...(catalog.name && { api: catalog.name }),
    title: toPlainText(catalog.spec.title),
    version: String(info.version ?? ''),
    description: takeSentences(description, MAX_DESCRIPTION_LENGTH),
    operations: catalog.entries.length,
    methods: Object.fromEntries(byMethod.map(([method, entries]) => [method, entries.length])),
    servers: unique(servers),
    writes: describeWrites(policy),
    groups: groups.sort((a, b) => b.count - a.count),
  };
}

/** Each security scheme, with the settings that can supply its credential. */
export function listCredentialSettings({ auth: { credentials } }: Api): { scheme: string; settings: string[] }[] {
  const schemes = Object.entries(credentials.schemes);
  if (schemes.length === 0) {
    return [{ scheme: 'none is declared, so a bearer token', settings: credentials.listSettingsFor('').slice(0, 1) }];
  }
  return schemes.map(([name, scheme]) => ({
    scheme: `${name} (${describeScheme(scheme)})`,
    settings: credentials.listSettingsFor(name),
  }));
}

function describeWrites({ readOnly, confirm }: CallPolicy): string {
  if (readOnly) return 'hidden';
  return confirm === 'off' ? 'sent without confirmation' : 'sent after confirmation';
}

function describeScheme({ type, scheme, in: location, name }: JsonObject): string {
  return [type, scheme, location && `in the ${location} ${name}`].filter(Boolean).join(' ');
}
