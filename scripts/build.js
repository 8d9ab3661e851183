// Builds dist/: the command, the library and its types.
//
// One rule decides what is bundled. The `dependencies` in package.json are installed for the user and are never
// bundled. Every other package that the source imports is a devDependency and is bundled.
import { mkdirSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { requireBuiltinsPlugin } from './build/builtins.js';
import { bundleSource, writeChunks } from './build/bundle.js';
import { writeCodeCache } from './build/code-cache.js';
import { buildCommand } from './build/command.js';
import { writeNotices } from './build/notices.js';
import { buildTypes } from './build/types.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');

const [commandChunks, libraryChunks] = await Promise.all([buildCachedCommand(), buildLibrary(), buildTypes()]);
writeNotices([...commandChunks, ...libraryChunks]);

async function buildCachedCommand() {
  const chunks = await buildCommand();
  await writeCodeCache();
  return chunks;
}

async function buildLibrary() {
  const chunks = await bundleSource({
    entryPoints: { index: 'src/index.ts', 'lint-worker': 'src/lint/worker.ts' },
    minifyWhitespace: true,
    minifySyntax: true,
    plugins: [requireBuiltinsPlugin],
    // Bundled CommonJS packages call `require`, which an ES module does not have.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  });
  writeChunks('dist', chunks);
  return chunks;
}
