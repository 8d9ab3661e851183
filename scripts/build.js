// Bundles what start-up needs, so that Node opens one file in place of hundreds. The rest loads when first used.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const BUNDLED = [
  '@modelcontextprotocol/server',
  '@modelcontextprotocol/node',
  '@jmespath-community/jmespath',
  'commander',
  'entities',
  'env-paths',
  'http-link-header',
  'http-proxy-agent',
  'https-proxy-agent',
  'jose',
  'proxy-from-env',
  'zod',
  'fastest-levenshtein',
  'lru-cache',
  'minisearch',
  'randexp',
  'stemmer',
];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const sources = readdirSync('src', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .sort();
const buildId = sources
  .reduce((hash, name) => hash.update(readFileSync(join('src', name))), createHash('sha256'))
  .digest('hex');

const common = {
  absWorkingDir: process.cwd(),
  bundle: true,
  platform: 'node',
  target: 'node20',
  metafile: true,
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  define: { BUILD_ID: JSON.stringify(buildId) },
};

function buildLibrary() {
  const banner = {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  };
  const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
  execFileSync(process.execPath, [join(typescript, 'bin', 'tsc')], { stdio: 'inherit' });
  return build({
    ...common,
    entryPoints: { index: 'src/index.ts', 'lint-worker': 'src/lint/worker.ts' },
    outdir: 'dist',
    format: 'esm',
    splitting: true,
    banner,
  });
}

/** One function for the launcher to call. A script cannot import, so the launcher does that for it. */
async function buildCommand() {
  const { outputFiles, metafile } = await build({
    ...common,
    entryPoints: ['src/cli/main.ts'],
    format: 'cjs',
    write: false,
    minifyWhitespace: true,
    minifySyntax: true,
    alias: { '@modelcontextprotocol/server/_shims': './scripts/sdk-shims.js' },
    define: { ...common.define, 'import.meta.url': 'bundleUrl' },
  });
  const code = outputFiles[0].text
    .replace(/(?<![\w.$])import\((?="[^"]+"\))/g, 'importModule(')
    .replace(/[\u0080-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  writeFileSync('dist/main.cjs', `(function (require, importModule, bundleUrl) {${code}\n})`);
  copyFileSync('scripts/launcher.cjs', 'dist/cli.cjs');
  chmodSync('dist/cli.cjs', 0o755);
  return { metafile };
}

/** Serves one search, so that the cache holds the functions that a start needs. */
function writeCodeCache() {
  const messages = [
    {
      id: 1,
      method: 'initialize',
      params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'build', version: '1' } },
    },
    { id: 2, method: 'tools/list' },
    { id: 3, method: 'tools/call', params: { name: 'search_operations', arguments: { query: 'list tickets' } } },
  ];
  const program = `process.argv.splice(1, 9, 'cli', '--demo', '--log-level', 'error'); process.execArgv = [];
    const { script, codeCache } = require('./dist/cli.cjs');
    process.on('exit', () => require('node:fs').writeFileSync(codeCache, script.createCachedData()));`;
  const input = messages.map((message) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`).join('');
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^OPENAPI_SCOUT_|^NODE_OPTIONS$/.test(name)),
  );
  execFileSync(process.execPath, ['-e', program], { input, env });
}

/** The licences of bundled packages ask to travel with their code. */
function writeNotices(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return `${name}\n\n${file ? readFileSync(join(folder, file), 'utf8') : license}`;
  });
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices.join('\n\n----------\n\n'));
}

rmSync('dist', { recursive: true, force: true });
writeNotices([await buildLibrary(), await buildCommand()]);
writeCodeCache();
