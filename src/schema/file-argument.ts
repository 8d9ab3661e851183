import { asString, isObject } from '../base/json.js';

const ALLOWED_KEYS = new Set(['file', 'base64', 'name', 'type']);

/** Tells the caller how to pass a file. */
export const FILE_ARGUMENT_FORMS = '{"file": "path"} or {"base64": "..."} with optional "name" and "type"';

/** A file that the caller passed where the schema asks for binary content. The content is loaded later. */
export class FileArgument {
  private constructor(
    readonly source: { file: string } | { base64: string },
    readonly name: string | undefined,
    readonly type: string | undefined,
    /** Its path in the call's arguments, such as `body.photo`. */
    readonly argumentPath: string,
  ) {}

  /** Returns undefined unless the value has exactly one of `file` and `base64`, and no unknown key. */
  static from(value: unknown, argumentPath: string): FileArgument | undefined {
    if (!isObject(value)) return undefined;

    const isWellFormed = Object.keys(value).every((key) => ALLOWED_KEYS.has(key) && typeof value[key] === 'string');
    if (!isWellFormed) return undefined;

    const file = asString(value.file);
    const base64 = asString(value.base64);
    const name = asString(value.name);
    const type = asString(value.type);
    if (file !== undefined && base64 === undefined) return new FileArgument({ file }, name, type, argumentPath);
    if (base64 !== undefined && file === undefined) return new FileArgument({ base64 }, name, type, argumentPath);
    return undefined;
  }
}
