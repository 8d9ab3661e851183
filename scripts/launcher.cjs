#!/usr/bin/env node
// Starts the command that scripts/build/command.js has built. The build copies this file to dist/cli.cjs.
//
// main.cjs runs with the code that V8 compiled at build time, which saves a third of the start-up. Node 20 has no such
// cache for modules, so this file loads the scripts itself. On another platform or version of Node, main.cjs is
// compiled as usual.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const mainPath = join(__dirname, 'main.cjs');
const mainUrl = pathToFileURL(mainPath).href;
const codeCachePath = join(__dirname, `main.${process.platform}-${process.arch}-${process.version}.cache`);

const mainScript = compileScript(mainPath, existsSync(codeCachePath) ? readFileSync(codeCachePath) : undefined);
const startupChunks = runScript(mainScript);
const loadedChunks = new Map();

// The build uses these to write the code cache.
module.exports = { mainScript, codeCachePath };

startupChunks['./main.mjs']();

function compileScript(filename, cachedData) {
  return new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
}

function runScript(script) {
  const scriptModule = { exports: {} };
  script.runInThisContext()(scriptModule, requireModule, importModule, mainUrl);
  return scriptModule.exports;
}

function requireModule(path) {
  return isChunk(path) ? loadChunk(path) : require(path);
}

async function importModule(path) {
  return isChunk(path) ? loadChunk(path) : import(path);
}

function isChunk(path) {
  return path.startsWith('./');
}

function loadChunk(path) {
  if (!loadedChunks.has(path)) loadedChunks.set(path, removeFunctionGetters(runChunk(path)));
  return loadedChunks.get(path);
}

function runChunk(path) {
  if (path in startupChunks) return startupChunks[path]();
  return runScript(compileScript(join(__dirname, 'lazy', path.replace('.mjs', '.cjs'))));
}

/**
 * esbuild puts every export behind a getter, which slows down a loop that calls a helper from another chunk. Exports
 * that are not functions keep their getters, because they may be variables that change.
 */
function removeFunctionGetters(chunkExports) {
  const result = {};
  for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(chunkExports))) {
    const value = chunkExports[name];
    Object.defineProperty(result, name, typeof value === 'function' ? { value, enumerable: true } : descriptor);
  }
  return result;
}
