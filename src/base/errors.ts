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
  | 'internal_error';

export interface Failure {
  code: ErrorCode;
  /** What is wrong. */
  message: string;
  /** What to do next. */
  hint?: string;
  details?: Record<string, unknown>;
}

/** A failure that is worded for whoever can fix it. Any other exception is a bug. */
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
    const { code, message, hint, details } = this;
    return { code, message, ...(hint && { hint }), ...(details && { details }) };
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
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function toFailure(error: unknown): Failure {
  if (error instanceof ScoutError) return error.toJSON();
  return {
    code: 'internal_error',
    message: getErrorMessage(error),
    hint: 'This is a bug in openapi-scout. Please report it.',
  };
}

const FILE_TROUBLE: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export function describeFileError(error: unknown): string {
  return FILE_TROUBLE[getErrorCode(error) ?? ''] ?? getErrorMessage(error);
}
