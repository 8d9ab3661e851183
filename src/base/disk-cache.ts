import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { createRandomId, sha256 } from './hash.js';
import { NAME, VERSION } from './product.js';
import { toUnicodeEscape } from './text.js';

const CHECKSUM_BYTES = 32;
const MOST_BYTES = 512 * 1024 * 1024;
const MOST_FILES = 5000;
const OWN_FILE = /^\d+-[\da-f]{64}\.scout(?:\.tmp_[\w-]+)?$/;

export function getDefaultCacheDir(): string {
  return process.env.OPENAPI_SCOUT_CACHE_DIR || envPaths(NAME, { suffix: '' }).cache;
}

function checksum(chunks: readonly Buffer[]): Buffer {
  return chunks.reduce((hash, chunk) => hash.update(chunk), createHash('sha256')).digest();
}

/** Disposable files that any number of processes may share. No failure here is worse than a miss. */
export class DiskCache {
  constructor(private readonly folder: string) {}

  private pathOf(key: string, shelf: number): string {
    return join(this.folder, `${shelf}-${sha256(`${VERSION}\n${key}`)}.scout`);
  }

  /** A shelf is a number that costs less to find than the key. Where it is empty, the key need not be found at all. */
  hasBucket(shelf: number): boolean {
    try {
      return readdirSync(this.folder).some((name) => name.startsWith(`${shelf}-`));
    } catch {
      return false;
    }
  }

  /** A description that was stored as JSON, and the bytes that were stored after it. */
  async read<Head>(key: string, shelf = 0): Promise<{ head: Head; rest: Buffer } | undefined> {
    const path = this.pathOf(key, shelf);
    try {
      const file = readFileSync(path);
      const content = file.subarray(CHECKSUM_BYTES);
      if (!checksum([content]).equals(file.subarray(0, CHECKSUM_BYTES))) return undefined;
      // Marks it as recently used.
      utimes(path, new Date(), new Date()).catch(() => {});
      const end = content.indexOf('\n');
      return { head: JSON.parse(content.toString('latin1', 0, end)), rest: content.subarray(end + 1) };
    } catch {
      return undefined;
    }
  }

  async write(key: string, head: unknown, rest: Buffer, shelf = 0): Promise<void> {
    const path = this.pathOf(key, shelf);
    const draft = `${path}.${createRandomId('tmp')}`;
    try {
      const chunks = [Buffer.from(`${JSON.stringify(head).replace(/[\u0080-\uffff]/g, toUnicodeEscape)}\n`), rest];
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await writeFile(draft, [checksum(chunks), ...chunks], { mode: 0o600 });
      await rename(draft, path);
      await this.prune();
    } catch {
      await rm(draft, { force: true }).catch(() => {});
    }
  }

  /** Removes the least recently used of its own files, since the folder may hold others. */
  private async prune(): Promise<void> {
    const paths = (await readdir(this.folder))
      .filter((name) => OWN_FILE.test(name))
      .map((name) => join(this.folder, name));
    const found = await Promise.all(
      paths.map((path) =>
        stat(path).then(
          ({ size, mtimeMs }) => ({ path, size, mtimeMs }),
          () => [],
        ),
      ),
    );
    let bytes = 0;
    for (const [index, file] of found
      .flat()
      .sort((a, b) => b.mtimeMs - a.mtimeMs)
      .entries()) {
      bytes += file.size;
      if (bytes > MOST_BYTES || index >= MOST_FILES) await rm(file.path, { force: true });
    }
  }
}
