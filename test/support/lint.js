import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './command.js';
import { folderWith } from './files.js';
import { ROOT } from './places.js';
import { specOf } from './specs.js';

/** The text of a spec with many faults. */
export const FLAWED = readFileSync(join(ROOT, 'fixtures/lint/flawed.yaml'), 'utf8');

const servers = [{ url: 'https://api.example.com' }];

/** Like `specOf`, with a server, because a spec without one always has a finding. */
export const served = (operations, more) => specOf(operations, { servers, ...more });

/** Runs the lint command in a new folder with these files. */
export const linted = async (files, args = [], options = {}) =>
  run(['lint', ...args], { cwd: folderWith(files), ...options });
