#!/usr/bin/env node
// Starts the bundled command with the code that V8 compiled at build time, which saves a third of the start-up.
// Node 20 has no such cache for modules. On another platform or version, the bundle is compiled as usual.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const filename = join(__dirname, 'main.cjs');
const codeCache = join(__dirname, `main.${process.platform}-${process.arch}-${process.version}.cache`);
const script = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: existsSync(codeCache) ? readFileSync(codeCache) : undefined,
});

module.exports = { script, codeCache };
script.runInThisContext()(require, (name) => import(name), pathToFileURL(filename).href);
