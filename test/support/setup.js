import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './places.js';

/** Builds the product, and keeps the tests away from the user's own settings and cache. Returns the clean-up. */
export default function setup() {
  for (const name of Object.keys(process.env)) {
    if (isUserSetting(name)) delete process.env[name];
  }

  execFileSync(process.execPath, [join(ROOT, 'scripts/build.js')], { stdio: 'inherit' });

  const folder = mkdtempSync(join(tmpdir(), 'openapi-scout-'));
  process.env.SCOUT_TEST_FOLDER = folder;
  process.env.OPENAPI_SCOUT_CACHE_DIR = join(folder, 'cache');
  return () => rmSync(folder, { recursive: true, force: true });
}

/**
 * The tests talk only to their own servers on loopback, so they need no proxy and no extra certificate.
 * Reading extra certificates would also add about 0.1 s to each of the hundreds of processes that they start.
 */
function isUserSetting(variable) {
  const name = variable.toUpperCase();
  return name.startsWith('OPENAPI_SCOUT_') || name.endsWith('_PROXY') || name === 'NODE_EXTRA_CA_CERTS';
}
