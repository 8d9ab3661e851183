import { readFile } from 'node:fs/promises';
import { decodeText } from '../../base/decode.js';
import { describeFileError, invalidSettingsError } from '../../base/errors.js';

export function readBytes(path: string, noun: string): Promise<Buffer> {
  return readFile(path).catch((error) => {
    throw invalidSettingsError(`Cannot read ${noun} ${path}: ${describeFileError(error)}.`, 'Check the path.');
  });
}

/** In whatever encoding and line ending an editor saved it. */
export async function readTextFile(path: string, noun: string): Promise<string> {
  return decodeText(await readBytes(path, noun)).replace(/\r\n?/g, '\n');
}
