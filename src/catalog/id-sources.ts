import { addToGroup } from '../base/collections.js';
import { asObject, asString, getOwn } from '../base/json.js';
import type { Spec } from '../spec/spec.js';
import { type CatalogEntry, getOperationObjects, getPathItem, type Qualify } from './entries.js';
import type { Operation, Parameter } from './operation.js';

/** The keyword under which a parameter's schema says where its value comes from. */
export const SOURCE_NOTE = 'x-scout-source';

/** Link Object: an operation's reply holds a value for a parameter of another. */
export type Link = [fromId: string, toId: string, parameter: string];

export function readLinks(spec: Spec, entries: readonly CatalogEntry[]): Link[] {
  const links: Link[] = [];
  for (const { id, path, method } of entries) {
    if (method !== 'GET' && method !== 'POST') continue;
    const responses = getOperationObjects(spec, getPathItem(spec, path)).get(method)?.responses;
    const response = spec.resolve(getOwn(responses, '200') ?? getOwn(responses, '201'));
    for (const link of Object.values(asObject(response.links)).map((node) => spec.resolve(node))) {
      const target = asString(link.operationId);
      for (const [name, value] of Object.entries(asObject(link.parameters))) {
        if (target && target !== id && String(value).startsWith('$response')) links.push([id, target, name]);
      }
    }
  }
  return links;
}

const withoutNames = (path: string) => path.replace(/\{[^{}]*\}/g, '{}').replace(/\/$/, '');

/** Tells which operation gives the id that another needs: by a link, or else the list that its path continues. */
export class IdSources {
  private readonly lists = new Map<string, CatalogEntry>();
  private readonly linksTo = new Map<string, Link[]>();

  constructor(visible: readonly CatalogEntry[], links: readonly Link[]) {
    for (const entry of visible)
      if (entry.method === 'GET' && !entry.path.endsWith('}')) this.lists.set(withoutNames(entry.path), entry);
    const ids = new Set(visible.map(({ id }) => id));
    for (const link of links) if (ids.has(link[0])) addToGroup(this.linksTo, link[1], link);
  }

  noted<Described extends Operation>(operation: Described, qualify: Qualify): Described {
    const parameters = operation.parameters.map((parameter) => {
      const source = parameter.required ? this.sourceOf(operation, parameter) : undefined;
      return source
        ? { ...parameter, schema: { ...parameter.schema, [SOURCE_NOTE]: `from ${qualify(source)}` } }
        : parameter;
    });
    return { ...operation, parameters };
  }

  private sourceOf({ id, path }: Operation, { name, location }: Parameter): string | undefined {
    const linked = this.linksTo
      .get(id)
      ?.find(([, , parameter]) => parameter === name || parameter === `${location}.${name}`);
    const start = location === 'path' ? path.indexOf(`/{${name}}`) : -1;
    return linked?.[0] ?? (start > 0 ? this.lists.get(withoutNames(path.slice(0, start)))?.id : undefined);
  }
}
