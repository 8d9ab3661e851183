// Installs the packages of the given folders, unless they were installed from the same lock file already.
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

for (const folder of process.argv.slice(2)) {
  const [lock, installed] = [join(folder, 'package-lock.json'), join(folder, 'node_modules', '.installed-lock')];
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(lock))) continue;
  execSync('npm ci --ignore-scripts --no-audit --loglevel=error', { cwd: folder, stdio: 'inherit' });
  copyFileSync(lock, installed);
}
