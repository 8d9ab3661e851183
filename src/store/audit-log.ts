import { open } from 'node:fs/promises';
import { MASK } from '../auth/secrets.js';
import { describeFileError, ScoutError } from '../base/errors.js';
import { tryDecodeUri } from '../base/paths.js';
import type { Operation } from '../catalog/operation.js';
import { Shape } from '../schema/shape.js';
import type { Spec } from '../spec/spec.js';

const FORMAT_VERSION = 1;

/** `human`: the person said yes. `token`: a preview's token alone. `off`: confirmation is off. */
export type ConfirmedBy = 'human' | 'token' | 'off';

export interface AuditEvent {
  /** `sending` comes before a write leaves, and `write` after it, with the same `call`. */
  event: 'read' | 'preview' | 'sending' | 'write' | 'refused';
  call?: string;
  caller: string;
  operation: string;
  method?: string;
  url?: string;
  confirmed?: ConfirmedBy;
  status?: number;
  error?: string;
  pages?: number;
  count?: number;
  duration_ms?: number;
}

/** One JSON line for each event. The file is opened for each line, so it can be rotated at any time. */
export class AuditLog {
  constructor(
    private readonly path: string,
    private readonly warn: (message: string) => void,
  ) {}

  /** Fails at start-up rather than at the first write. */
  async check(): Promise<void> {
    await this.append('', false).catch((error) => {
      throw new ScoutError(
        'invalid_settings',
        `Cannot write the audit log ${this.path}: ${describeFileError(error)}.`,
        'Give --audit-log a file in a folder that exists.',
      );
    });
  }

  /** For what has happened already, and so cannot be held back. */
  async note(event: AuditEvent): Promise<void> {
    await this.append(lineOf(event), false).catch((error) =>
      this.warn(`Cannot write the audit log: ${describeFileError(error)}.`),
    );
  }

  /** On disk before it returns, or else the write is refused. */
  async require(event: AuditEvent): Promise<void> {
    await this.append(lineOf(event), true).catch((error) => {
      this.warn(`Cannot write the audit log: ${describeFileError(error)}.`);
      throw new ScoutError(
        'not_sent',
        'The write was not sent, because the audit log cannot be written.',
        'Ask the user to mend the audit log, then preview it again.',
      );
    });
  }

  private async append(line: string, durable: boolean): Promise<void> {
    const file = await open(this.path, 'a', 0o600);
    try {
      await file.appendFile(line);
      if (durable && (await file.stat()).isFile()) await file.datasync();
    } finally {
      await file.close();
    }
  }
}

const SECRET_PARAMETER = /passw|secret|signature|^(?:(?:access|auth|api|refresh|id|private)[_-]?)?(?:token|key)$/i;

/** A URL without the secrets that a caller passed as arguments. The server's own are masked before. */
export function loggedUrl(url: string, { parameters }: Operation, spec: Spec): string {
  const isSecret = (name: string) =>
    SECRET_PARAMETER.test(name) ||
    parameters.some(
      (parameter) => parameter.name === name && new Shape(spec, [parameter.schema]).format === 'password',
    );
  return url.replace(/(?<=[?&])([^=&]+)=[^&]*/g, (pair, name) =>
    isSecret(tryDecodeUri(name)) ? `${name}=${MASK}` : pair,
  );
}

function lineOf(event: AuditEvent): string {
  return `${JSON.stringify({ version: FORMAT_VERSION, time: new Date().toISOString(), ...event })}\n`;
}
