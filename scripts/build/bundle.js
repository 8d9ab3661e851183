// The bundling that the command and the library have in common.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { INSTALLED_PACKAGES } from './packages.js';
import { toOriginalPath } from './private-copies.js';

export const NODE_TARGET = { platform: 'node', target: 'node20' };

const ALIASES = {
  'entities/decode': './scripts/build/entities-shim.js',
  // The main file of jsonc-parser is a UMD module, whose `require` calls esbuild cannot follow.
  'jsonc-parser': 'jsonc-parser/lib/esm/main.js',
};

/**
 * Bundles the source as ES modules, and returns them without writing them. Each `import()` starts a chunk of its own.
 * Code that several chunks need goes into a shared chunk, so a class does not exist twice.
 *
 * A chunk has:
 * - `name`, `code` and `exportNames`
 * - `entryPoint`: the source file that it was made for, unless it is a shared chunk
 * - `sources`: the files whose code it holds
 * - `staticChunks`: the names of the chunks that it imports statically
 * - `staticExternals`: the installed packages and Node modules that it imports statically
 */
export async function bundleSource(options) {
  const { outputFiles, metafile } = await build({
    ...NODE_TARGET,
    ...options,
    absWorkingDir: process.cwd(),
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: 'dist',
    write: false,
    metafile: true,
    external: INSTALLED_PACKAGES,
    define: { BUILD_ID: JSON.stringify(hashSource()), ...options.define },
    alias: { ...ALIASES, ...options.alias },
  });

  const chunks = outputFiles.map((file) => toChunk(file, metafile));
  const commonJsChunks = chunks.filter(({ entryPoint }) => metafile.inputs[entryPoint]?.format === 'cjs');
  return chunks.map((chunk) => ({ ...chunk, code: addNamedExports(chunk.code, commonJsChunks) }));
}

export function writeChunks(folder, chunks) {
  mkdirSync(folder, { recursive: true });
  for (const { name, code } of chunks) {
    writeFileSync(join(folder, name), code);
  }
}

/** The hash is part of the key of every cached spec, so that one build never reads what another build stored. */
function hashSource() {
  const hash = createHash('sha256');
  for (const name of readdirSync('src', { recursive: true }).sort()) {
    if (name.endsWith('.ts')) hash.update(readFileSync(join('src', name)));
  }
  return hash.digest('hex');
}

function toChunk(file, metafile) {
  const name = basename(file.path);
  const { entryPoint, inputs, imports, exports } = metafile.outputs[`dist/${name}`];
  const usedInputs = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  const staticImports = imports.filter(({ kind }) => kind !== 'dynamic-import');

  return {
    name,
    code: file.text,
    exportNames: exports,
    entryPoint,
    sources: usedInputs.map(toOriginalPath),
    staticChunks: staticImports.filter(({ external }) => !external).map(({ path }) => basename(path)),
    staticExternals: staticImports.filter(({ external }) => external).map(({ path }) => path),
  };
}

/**
 * When a CommonJS package is loaded with `import()`, Node offers its exports by name, but the chunk that esbuild makes
 * for it has only a default export. Without this step, `(await import('dotenv')).parse` would be undefined.
 */
function addNamedExports(code, commonJsChunks) {
  let result = code;
  for (const { name } of commonJsChunks) {
    const call = `import("./${name}")`;
    result = result.replaceAll(call, `${call}.then((chunk) => ({ ...chunk.default, default: chunk.default }))`);
  }
  return result;
}
