import { sha256 } from '../base/hash.js';

/** A file argument with its content. */
export class Upload {
  readonly sha256: string;

  constructor(
    readonly bytes: Buffer,
    readonly name: string,
    readonly type: string | undefined,
  ) {
    this.sha256 = sha256(bytes);
  }

  /** How it shows in a preview, and what a confirmation is bound to. */
  toJSON() {
    return { name: this.name, ...(this.type && { type: this.type }), size: this.bytes.length, sha256: this.sha256 };
  }
}
