import { asString, isObject } from '../base/json.js';

const KEYS = ['file', 'base64', 'name', 'type'];

export const FILE_FORMS = '{"file": "path"} or {"base64": "..."}, with "name" and "type" if you like';

/** A file argument, at a place where the schema asks for binary. Its content is loaded later. */
export class FileArgument {
  private constructor(
    readonly source: { file: string } | { base64: string },
    readonly name: string | undefined,
    readonly type: string | undefined,
    /** Where it stands in the arguments. */
    readonly place: string,
  ) {}

  static from(value: unknown, place: string): FileArgument | undefined {
    if (
      !isObject(value) ||
      Object.entries(value).some(([key, member]) => !KEYS.includes(key) || typeof member !== 'string')
    )
      return undefined;
    const [file, base64] = [asString(value.file), asString(value.base64)];
    const source = file === undefined ? base64 !== undefined && { base64 } : base64 === undefined && { file };
    return source ? new FileArgument(source, asString(value.name), asString(value.type), place) : undefined;
  }
}
