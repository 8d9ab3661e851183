// Fails if an import points up the list of layers, or if a library is used outside the layer that owns it.
// Biome finds cycles.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const LAYERS = [
  'cli',
  'demo',
  'export',
  'http',
  'mcp',
  'index',
  'scout',
  'lint',
  'call',
  'upstream',
  'request',
  'schema',
  'catalog',
  'spec',
  'base',
];
const OWNERS = {
  got: ['upstream'],
  commander: ['cli'],
  '@stoplight/': ['lint'],
  '@modelcontextprotocol/': ['mcp', 'http', 'cli'],
};

const source = fileURLToPath(new URL('../src', import.meta.url));
const layerOf = (path) => path.split(sep)[0].replace(/\.[jt]s$/, '');

for (const file of readdirSync(source, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
  const layer = layerOf(file);
  for (const [, target] of readFileSync(join(source, file), 'utf8').matchAll(/(?:from |import\()'([^']+)'/g)) {
    const owners = Object.entries(OWNERS).find(([name]) => target.startsWith(name))?.[1];
    const reached =
      target.startsWith('.') && !target.endsWith('.json')
        ? layerOf(relative(source, join(source, dirname(file), target)))
        : layer;
    if (
      LAYERS.includes(layer) &&
      LAYERS.indexOf(reached) >= LAYERS.indexOf(layer) &&
      (!owners || owners.includes(layer))
    )
      continue;
    console.error(`src/${file} may not import ${target}. docs/architecture.md lists the layers.`);
    process.exitCode = 1;
  }
}
