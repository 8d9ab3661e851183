export type ErrorCode =
  | 'invalid_spec'
  | 'invalid_settings'
  | 'unknown_operation'
  | 'unknown_result'
  | 'invalid_arguments'
  | 'confirmation_invalid'
  | 'confirmation_unavailable'
  | 'declined'
  | 'forbidden'
  | 'upstream_error'
  | 'rate_limited'
  | 'timeout'
  | 'unreachable'
  | 'too_large'
  | 'cancelled'
  | 'not_sent'
  | 'outcome_unknown'
  | 'script_error'
  | 'script_limit'
  | 'internal_error';

/** An error as plain data, in the form that results have. */
export interface Failure {
  code: ErrorCode;
  /** What is wrong. */
  message: string;
  /** What to do next. */
  hint?: string;
  details?: Record<string, unknown>;
}

/** An expected error, with a message for the person or model that can fix it. Any other exception is a bug. */
export class ScoutError extends Error {
  override readonly name = 'ScoutError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly hint?: string,
    readonly details?: Record<string, unknown>,
  ) {
    super(message);
  }

  /**
   * Keeps the error that led to this one, for whoever debugs a program. No result shows it.
   * @internal
   */
  withCause(cause: unknown): this {
    // Not enumerable, like the `cause` that the Error constructor sets.
    return Object.defineProperty(this, 'cause', { value: cause, configurable: true, writable: true });
  }

  toJSON(): Failure {
    const failure: Failure = { code: this.code, message: this.message };
    if (this.hint) failure.hint = this.hint;
    if (this.details) failure.details = this.details;
    return failure;
  }
}

export function invalidSettingsError(message: string, hint?: string): ScoutError {
  return new ScoutError('invalid_settings', message, hint);
}

export function getErrorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's code for an error, such as ENOENT. */
export function getErrorCode(error: unknown): string | undefined {
  if (!(error instanceof Error) || !('code' in error)) return undefined;
  return typeof error.code === 'string' ? error.code : undefined;
}

/** Turns anything that was thrown into a failure. */
export function toFailure(error: unknown): Failure {
  if (error instanceof ScoutError) return error.toJSON();
  return {
    code: 'internal_error',
    message: getErrorMessage(error),
    hint: 'This is a bug in openapi-scout. Please report it.',
  };
}

/** Says why a file could not be used, in words that can follow a colon in a message. */
export function describeFileError(error: unknown): string {
  switch (getErrorCode(error)) {
    case 'ENOENT':
    case 'ENOTDIR':
      return 'there is no such file';
    case 'EISDIR':
      return 'it is a folder';
    case 'EACCES':
      return 'permission is denied';
    default:
      return getErrorMessage(error);
  }
}

export function cancelledError(): ScoutError {
  return new ScoutError('cancelled', 'The call was cancelled.');
}
