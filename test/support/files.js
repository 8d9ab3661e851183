import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A new folder with these files. An object is written as JSON. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(process.env.SCOUT_TEST_FOLDER, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
    );
  }
  return folder;
}

export function fileWith(content, name = 'spec.json') {
  return join(folderWith({ [name]: content }), name);
}
