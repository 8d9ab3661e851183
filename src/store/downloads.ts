import { writeFile } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { getErrorCode } from '../base/errors.js';
import { takeStart } from '../base/text.js';

const MAX_STEM_LENGTH = 60;
const MAX_EXTENSION_LENGTH = 12;
const PATH_SEPARATOR = /[\\/]/;
const UNSAFE_CHARACTER = /[^\p{L}\p{N}._ -]/gu;
/** A leading dot hides a file, a leading dash reads as an option, and Windows drops a trailing dot or space. */
const UNSAFE_ENDS = /^[. -]+|[. ]+$/g;

export interface Download {
  bytes: Buffer;
  /** The file name that the API suggests. It is not trusted. */
  suggestedName: string;
  mediaType: string;
}

/** Saves a download under a safe form of its name, and returns that name. It never overwrites a file. */
export async function saveDownload({ bytes, suggestedName, mediaType }: Download, filesDir: string): Promise<string> {
  const { default: mime } = await import('mime/lite');
  const lastSegment = suggestedName.split(PATH_SEPARATOR).at(-1) ?? '';
  const safeName = lastSegment.replace(UNSAFE_CHARACTER, '_').replace(UNSAFE_ENDS, '');
  const ownExtension = extname(safeName).length <= MAX_EXTENSION_LENGTH ? extname(safeName) : '';
  const stem = takeStart(basename(safeName, ownExtension), MAX_STEM_LENGTH) || 'download';
  const extension = ownExtension || `.${mime.getExtension(mediaType) ?? 'bin'}`;

  for (let copy = 0; ; copy++) {
    const name = copy === 0 ? `${stem}${extension}` : `${stem}-${copy}${extension}`;
    try {
      await writeFile(join(filesDir, name), bytes, { flag: 'wx' });
      return name;
    } catch (error) {
      if (getErrorCode(error) !== 'EEXIST') throw error;
    }
  }
}
