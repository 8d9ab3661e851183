// Installs the product outside the checkout, from `npm pack` and from a git URL, and uses it as a user would.
// The git URL gives the last commit, not the working tree.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './support/places.js';
import { NOTES } from './support/specs.js';

const scratch = mkdtempSync(join(tmpdir(), 'openapi-scout-installed-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const env = { ...process.env, OPENAPI_SCOUT_CACHE_DIR: join(scratch, 'cache') };
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8' });

const PROGRAM = `import { createScout, lint } from 'openapi-scout';
const scout = await createScout({ spec: 'spec.json' });
console.log(scout.search({ query: 'create note' }).results[0]?.id, (await lint({ spec: 'spec.json' })).operations);
`;

const archive = join(
  scratch,
  run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', scratch).trim().split('\n').at(-1),
);
for (const [name, source] of Object.entries({ packed: archive, git: `git+${pathToFileURL(ROOT)}` })) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  const files = {
    'package.json': '{"type": "module"}',
    'spec.json': JSON.stringify(NOTES),
    'use.js': PROGRAM,
    'use.ts': PROGRAM,
    'r.yaml': 'extends: openapi-scout:agent',
  };
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  run(folder, 'npm', 'install', '--engine-strict', '--no-audit', '--loglevel=error', source, '@types/node@20');
  const command = join(folder, 'node_modules/.bin/openapi-scout');
  assert.match(run(folder, command, 'demo'), /"status":201/);
  assert.match(run(folder, command, 'lint', 'spec.json', '--ruleset', 'r.yaml'), /agent-no-server/);
  assert.equal(run(folder, process.execPath, 'use.js'), 'createNote 6\n');
  run(
    folder,
    join(ROOT, 'node_modules/.bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--types',
    'node',
    'use.ts',
  );
  console.log(`Installed (${name}): the command, the library and its types work.`);
}
