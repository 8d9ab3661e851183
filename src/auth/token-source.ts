import { ScoutError } from '../base/errors.js';
import { truncate } from '../base/text.js';
import type { Secrets } from './secrets.js';

export interface Token {
  value: string;
  /** How long it lasts, if that is known. */
  seconds?: number;
}

/** No token could be got, so no other call would get one either. */
export class NoToken extends ScoutError {
  constructor(message: string, hint: string) {
    super('not_sent', message, hint);
  }
}

const COMMAND_SECONDS = 30;
const COMMAND_TOKEN_SECONDS = 300;
const LONGEST_MARGIN_SECONDS = 30;

/** A token that is got when first needed and renewed when stale, once for all the calls that wait. */
export class TokenSource {
  private current?: { value: string; expires: number };
  private pending?: Promise<string>;

  constructor(
    private readonly obtain: () => Promise<Token>,
    private readonly secrets: Secrets,
  ) {}

  async get(): Promise<string> {
    if (this.current && Date.now() < this.current.expires) return this.current.value;
    this.pending ??= this.renew().finally(() => {
      this.pending = undefined;
    });
    return this.pending;
  }

  /** The API refused this token. If another call has replaced it already, the new one stays. */
  refused(value: string): void {
    if (this.current?.value === value) this.current.expires = 0;
  }

  private async renew(): Promise<string> {
    const { value, seconds = Number.POSITIVE_INFINITY } = await this.obtain();
    if (this.current) this.secrets.retire(this.current.value);
    this.secrets.add(value);
    this.current = { value, expires: Date.now() + (seconds - Math.min(seconds / 10, LONGEST_MARGIN_SECONDS)) * 1000 };
    return value;
  }
}

/** Runs the user's own command line, such as `gh auth token`. What it prints is secret, so no error repeats it. */
export async function tokenFromCommand(command: string, setting: string): Promise<Token> {
  const { exec } = await import('node:child_process');
  return new Promise((resolve, reject) => {
    const child = exec(command, { timeout: COMMAND_SECONDS * 1000, windowsHide: true }, (error, stdout, stderr) => {
      const value = stdout.trim();
      if (!error && /^[^\r\n]+$/.test(value)) return resolve({ value, seconds: COMMAND_TOKEN_SECONDS });
      const said = truncate(stderr.trim().split('\n')[0] ?? '', 200);
      const failure = error?.killed
        ? `ran for more than ${COMMAND_SECONDS} s`
        : `ended with code ${error?.code}${said && `: ${said}`}`;
      const reason = error ? failure : 'did not print exactly one line';
      reject(new NoToken(`The credential command ${reason}.`, `Ask the user to check ${setting}.`));
    });
    child.stdin?.end();
  });
}
