import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, relative, sep } from 'node:path';
import { buildSync } from 'esbuild';
import { isInstalled } from './packages.js';

/**
 * The path in `from 'path'`, `import 'path'` and `import("path")`. Block comments are matched too, without a path, so
 * that an import in a documented example is skipped.
 */
const IMPORT_OR_COMMENT = /\/\*[\s\S]*?\*\/|(?<=\bfrom |\bimport |\bimport\()['"]([^'"\s]+)['"]/g;
const SCRIPT_EXTENSION = /\.([cm]?)js$/;

/**
 * Writes the declaration files that the public types reach. A user does not have the bundled packages, so the
 * declarations that are needed from those are copied to dist/types/bundled/.
 */
export async function buildTypes() {
  const folder = mkdtempSync(join(tmpdir(), 'openapi-scout-types-'));
  try {
    await emitDeclarations(folder);
    copyDeclaration(join(folder, 'index.d.ts'), 'dist/types/index.d.ts', new Set());
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Types are not checked here, to keep the build quick. `npm run check` checks them. */
async function emitDeclarations(folder) {
  const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
  // bin/tsc only imports this file, and Node 20.0 cannot run it because it has no extension.
  const args = [join(typescript, 'lib', 'tsc.js'), '--noCheck', '--outDir', folder];

  const [exitCode] = await once(spawn(process.execPath, args, { stdio: 'inherit' }), 'exit');
  if (exitCode !== 0) throw new Error('tsc could not write the declaration files.');
}

/** Copies one declaration file and all the files that it imports. */
function copyDeclaration(source, target, copied) {
  if (copied.has(target)) return;
  if (!existsSync(source)) throw new Error(`The public types need ${source}, which does not exist.`);
  copied.add(target);

  const text = readFileSync(source, 'utf8').replace(IMPORT_OR_COMMENT, (match, path) => {
    if (path === undefined || isBuiltin(path) || isInstalled(path)) return match;

    const script = locateImport(path, source, target);
    copyDeclaration(toDeclarationPath(script.source), toDeclarationPath(script.target), copied);
    return `'${toImportPath(target, script.target)}'`;
  });

  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, text);
}

/** Says where an imported script is, and where it belongs in dist/types. Its declaration file is next to it. */
function locateImport(path, importerSource, importerTarget) {
  if (path.startsWith('.')) {
    return { source: join(dirname(importerSource), path), target: join(dirname(importerTarget), path) };
  }

  const source = resolvePackageImport(path);
  return { source, target: join('dist/types/bundled', source.split('node_modules/').at(-1)) };
}

/** esbuild finds the file, because `import.meta.resolve` needs Node 20.6. */
function resolvePackageImport(path) {
  const { metafile } = buildSync({
    absWorkingDir: process.cwd(),
    stdin: { contents: `import '${path}';`, resolveDir: '.' },
    platform: 'node',
    bundle: true,
    write: false,
    metafile: true,
    logLevel: 'error',
    loader: { '.js': 'empty', '.mjs': 'empty', '.cjs': 'empty' },
  });
  return metafile.inputs['<stdin>'].imports[0].path;
}

function toDeclarationPath(scriptPath) {
  return scriptPath.replace(SCRIPT_EXTENSION, '.d.$1ts');
}

function toImportPath(importer, imported) {
  const path = relative(dirname(importer), imported).replaceAll(sep, '/');
  return path.startsWith('.') ? path : `./${path}`;
}
