// Usage: node scripts/install-once.js <folder>...
// Installs the packages of each folder, unless they were installed from the same lock file already.
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

for (const folder of process.argv.slice(2)) {
  installOnce(folder);
}

function installOnce(folder) {
  const lockFile = join(folder, 'package-lock.json');
  const installedLockFile = join(folder, 'node_modules', '.installed-lock');

  const isInstalled = existsSync(installedLockFile) && readFileSync(installedLockFile).equals(readFileSync(lockFile));
  if (isInstalled) return;

  execSync('npm ci --ignore-scripts --no-audit --loglevel=error', { cwd: folder, stdio: 'inherit' });
  // The copy is made last, so an install that fails is tried again the next time.
  copyFileSync(lockFile, installedLockFile);
}
