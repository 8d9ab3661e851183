import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './command.js';
import { folderWith } from './files.js';
import { ROOT } from './places.js';
import { specOf } from './specs.js';

export const FLAWED = readFileSync(join(ROOT, 'fixtures/lint/flawed.yaml'), 'utf8');
export const servers = [{ url: 'https://api.example.com' }];
export const served = (operations, more) => specOf(operations, { servers, ...more });
export const linted = async (files, args = [], options = {}) =>
  run(['lint', ...args], { cwd: folderWith(files), ...options });
