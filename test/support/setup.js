import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './places.js';

/** Builds the product, and keeps the tests away from the user's own settings and cache. */
export default function setup() {
  execFileSync(process.execPath, [join(ROOT, 'scripts/build.js')], { stdio: 'inherit' });
  for (const name of Object.keys(process.env)) if (/^OPENAPI_SCOUT_|_PROXY$/i.test(name)) delete process.env[name];
  const folder = mkdtempSync(join(tmpdir(), 'openapi-scout-'));
  process.env.SCOUT_TEST_FOLDER = folder;
  process.env.OPENAPI_SCOUT_CACHE_DIR = join(folder, 'cache');
  return () => rmSync(folder, { recursive: true, force: true });
}
