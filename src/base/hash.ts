import { createHash, randomBytes } from 'node:crypto';

const RANDOM_ID_BYTES = 16;

/** The SHA-256 hash in hexadecimal. */
export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/** An ID that cannot be guessed: a prefix that says what it identifies, and 128 random bits. */
export function createRandomId(prefix: string): string {
  return `${prefix}_${randomBytes(RANDOM_ID_BYTES).toString('base64url')}`;
}
