import { readFile, realpath, stat, writeFile } from 'node:fs/promises';
import { basename, extname, join, resolve } from 'node:path';
import { describeFileError, getErrorCode, ScoutError } from '../base/errors.js';
import { isObject } from '../base/json.js';
import { isInside } from '../base/paths.js';
import { takeStart, truncate } from '../base/text.js';
import { Upload } from '../request/upload.js';
import { FileArgument } from '../schema/file-value.js';

const MOST_UPLOAD_BYTES = 256 * 1024 * 1024;
const LONGEST_NAME = 60;
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(?:;[ -~]*)?$/;

function refuse(file: FileArgument, reason: string, hint?: string): ScoutError {
  return new ScoutError('invalid_arguments', `${file.place} ${reason}.`, hint);
}

export function isMediaType(text: string): boolean {
  return MEDIA_TYPE.test(text);
}

/** The one folder that callers may read files from and that downloads go to. */
export class Files {
  constructor(readonly folder: string | undefined) {}

  /** The value with the content of each of its files. */
  async loadAll(value: unknown): Promise<unknown> {
    if (value instanceof FileArgument) return this.load(value);
    if (!holdsFile(value)) return value;
    if (Array.isArray(value)) return Promise.all(value.map((item) => this.loadAll(item)));
    const members = Object.entries(Object(value)).map(async ([key, member]) => [key, await this.loadAll(member)]);
    return Object.fromEntries(await Promise.all(members));
  }

  private async load(file: FileArgument): Promise<Upload> {
    const { source, type } = file;
    if (type !== undefined && !isMediaType(type))
      throw refuse(file, 'has a type that is not a media type, such as image/png');
    const name = file.name ?? ('file' in source ? basename(source.file) : 'file');
    const bytes = 'file' in source ? await this.read(source.file, file) : decodeBase64(source.base64, file);
    const { default: mime } = await import('mime/lite');
    return new Upload(bytes, name, type ?? mime.getType(name) ?? undefined);
  }

  private async read(path: string, file: FileArgument): Promise<Buffer> {
    if (this.folder === undefined) {
      throw refuse(
        file,
        'names a file, but this server reads no files',
        'Pass {"base64": "..."}, or ask the user to start it with --files-dir.',
      );
    }
    const outside = refuse(
      file,
      'is outside the folder that files may come from',
      'Give a path inside --files-dir. Links that lead out of it are refused.',
    );
    try {
      const [folder, wanted] = [await realpath(this.folder), resolve(this.folder, path)];
      // Checked before the file is looked for, so that an error tells nothing of what exists elsewhere.
      if (!isInside(resolve(this.folder), wanted) && !isInside(folder, wanted)) throw outside;
      const real = await realpath(wanted);
      if (!isInside(folder, real)) throw outside;
      const found = await stat(real);
      if (!found.isFile()) throw refuse(file, 'is not a plain file');
      if (found.size > MOST_UPLOAD_BYTES) throw refuse(file, `is larger than ${MOST_UPLOAD_BYTES / 1024 / 1024} MB`);
      return await readFile(real);
    } catch (error) {
      if (error instanceof ScoutError) throw error;
      throw refuse(
        file,
        `cannot be read from ${truncate(path, 200)}: ${describeFileError(error)}`,
        'A path counts from --files-dir.',
      );
    }
  }

  /** Saves under a harmless form of the suggested name, never over an existing file. Gives the name. */
  async save(bytes: Buffer, suggested: string, type: string): Promise<string> {
    const { default: mime } = await import('mime/lite');
    const plain = (suggested.split(/[\\/]/).at(-1) ?? '')
      .replace(/[^\p{L}\p{N}._ -]/gu, '_')
      .replace(/^[. -]+|[. ]+$/g, '');
    const ending = extname(plain).length <= 12 ? extname(plain) : '';
    const stem = takeStart(basename(plain, ending), LONGEST_NAME) || 'download';
    for (let copy = 0; ; copy++) {
      const name = `${stem}${copy > 0 ? `-${copy}` : ''}${ending || `.${mime.getExtension(type) ?? 'bin'}`}`;
      try {
        await writeFile(join(this.folder ?? '', name), bytes, { flag: 'wx' });
        return name;
      } catch (error) {
        if (getErrorCode(error) !== 'EEXIST') throw error;
      }
    }
  }
}

function holdsFile(value: unknown): boolean {
  return (
    value instanceof FileArgument || ((isObject(value) || Array.isArray(value)) && Object.values(value).some(holdsFile))
  );
}

function decodeBase64(text: string, file: FileArgument): Buffer {
  const digits = text
    .replace(/^data:[^,]*;base64,/, '')
    .replace(/\s+/g, '')
    .replace(/={1,2}$/, '');
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) throw refuse(file, 'is not valid base64');
  return Buffer.from(digits, 'base64');
}
