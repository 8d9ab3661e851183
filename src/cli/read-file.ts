// Reads the files that a user names. `description` says in an error what the file is, such as "the config".

import { readFile } from 'node:fs/promises';
import { decodeText } from '../base/decode.js';
import { describeFileError, invalidSettingsError } from '../base/errors.js';

/** The line ending of Windows, or that of classic Mac OS. */
const OTHER_LINE_ENDINGS = /\r\n?/g;

/** Accepts the encodings and line endings that editors use. In the result, every line ends in `\n`. */
export async function readTextFile(path: string, description: string): Promise<string> {
  const bytes = await readBinaryFile(path, description);
  return decodeText(bytes).replace(OTHER_LINE_ENDINGS, '\n');
}

export async function readBinaryFile(path: string, description: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    const message = `Cannot read ${description} ${path}: ${describeFileError(error)}.`;
    throw invalidSettingsError(message, 'Check the path.').withCause(error);
  }
}
