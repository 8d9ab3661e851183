import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The `name` or `@scope/name` that an import path starts with. */
const PACKAGE_NAME = /^(?:@[^/]+\/)?[^/]+/;

/** The packages that are installed for the user, and so are not bundled. */
export const INSTALLED_PACKAGES = Object.keys(readManifest(ROOT).dependencies);

export function isInstalled(importPath) {
  return INSTALLED_PACKAGES.includes(getPackageName(importPath));
}

export function getPackageName(importPath) {
  return PACKAGE_NAME.exec(importPath)?.[0];
}

export function readManifest(packageFolder) {
  return JSON.parse(readFileSync(join(packageFolder, 'package.json'), 'utf8'));
}
