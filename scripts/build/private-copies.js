// esbuild puts all the code that is used from a shared package into the shared chunk, and every start runs that chunk.
// The MCP server uses a small part of the two packages below. Other users get a copy of their own, so that their part
// is not run at start-up. Do not list a package here if its classes are checked with `instanceof`.
import { readFile } from 'node:fs/promises';
import { dirname, relative, sep } from 'node:path';

/** The first holds only schemas and constants. The second keeps its state in a global, so that copies work together. */
const COPIED_PACKAGES = /^(?:@modelcontextprotocol\/core|@opentelemetry\/api)(?:\/|$)/;
const SERVER_FOLDER = `@modelcontextprotocol${sep}server${sep}`;
const NAMESPACE = 'private-copy';

export const privateCopiesPlugin = {
  name: NAMESPACE,
  setup(plugin) {
    plugin.onResolve({ filter: COPIED_PACKAGES }, (request) => {
      const usesSharedCopy = request.importer === '' || request.importer.includes(SERVER_FOLDER);
      return usesSharedCopy ? undefined : resolveAsCopy(plugin, request);
    });
    plugin.onResolve({ filter: /^\./, namespace: NAMESPACE }, (request) => resolveAsCopy(plugin, request));
    plugin.onLoad({ filter: /./, namespace: NAMESPACE }, async ({ path }) => ({
      contents: await readFile(path),
      resolveDir: dirname(path),
    }));
  },
};

/** Removes the prefix that esbuild puts before the path of a copied file. */
export function toOriginalPath(path) {
  return path.replace(`${NAMESPACE}:`, '');
}

/** No importer is passed on, so this plugin leaves the request to esbuild. */
async function resolveAsCopy(plugin, { path, kind, resolveDir }) {
  const resolved = await plugin.resolve(path, { kind, resolveDir, namespace: 'file' });
  return { ...resolved, path: relative('.', resolved.path).replaceAll(sep, '/'), namespace: NAMESPACE };
}
