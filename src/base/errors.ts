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

  toJSON(): Failure {
    const { code, message, hint, details } = this;
    return { code, message, ...(hint && { hint }), ...(details && { details }) };
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's code for an error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof ScoutError) return error.toJSON();
  return {
    code: 'internal_error',
    message: messageOf(error),
    hint: 'This is a bug in openapi-scout. Please report it.',
  };
}

const FILE_TROUBLE: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export function fileTrouble(error: unknown): string {
  return FILE_TROUBLE[codeOf(error) ?? ''] ?? messageOf(error);
}
