import { groupBy } from '../base/collections.js';
import { asObject } from '../base/json.js';
import { takeSentences, toPlainText } from '../base/text.js';
import type { Api } from '../call/api.js';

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

export function overviewOf({ catalog, upstream, policy }: Api): Overview {
  const info = asObject(catalog.spec.root.info);
  const byMethod = [...groupBy(catalog.entries, (entry) => entry.method)].sort((a, b) => b[1].length - a[1].length);
  return {
    ...(catalog.name && { api: catalog.name }),
    title: toPlainText(catalog.spec.title),
    version: String(info.version ?? ''),
    description: takeSentences(toPlainText(String(info.description ?? '').slice(0, 4000)), 500),
    operations: catalog.entries.length,
    methods: Object.fromEntries(byMethod.map(([method, entries]) => [method, entries.length])),
    servers: [
      ...new Set(
        upstream.origins.servers.map((url) => upstream.secrets.hide(url.origin + url.pathname).replace(/\/$/, '')),
      ),
    ],
    writes: policy.readOnly
      ? 'hidden'
      : policy.confirm === 'off'
        ? 'sent without confirmation'
        : 'sent after confirmation',
    groups: catalog
      .groups()
      .map(({ name, entries }) => ({ name: catalog.qualify(name), count: entries.length }))
      .sort((a, b) => b.count - a.count),
  };
}

/** Each security scheme, and the settings that can fill it. */
export function credentialsOf({ upstream: { credentials } }: Api): { scheme: string; settings: string[] }[] {
  const described = Object.entries(credentials.schemes).map(([name, { type, scheme, in: place, name: field }]) => ({
    scheme: `${name} (${[type, scheme, place && `in the ${place} ${field}`].filter(Boolean).join(' ')})`,
    settings: credentials.settingsFor(name),
  }));
  return described.length > 0
    ? described
    : [{ scheme: 'none is declared, so a bearer token', settings: credentials.settingsFor('').slice(0, 1) }];
}
