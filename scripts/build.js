// Builds dist/: the command, the library and its types.
//
// One rule decides what is bundled. The `dependencies` in package.json are installed for the user and are never
// bundled. Every other package that the source imports is a devDependency and is bundled.
import { mkdirSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { writeCodeCache } from './build/code-cache.js';
import { buildCommand } from './build/command.js';
import { buildLibrary } from './build/library.js';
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
