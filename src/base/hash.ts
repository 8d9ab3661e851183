import { createHash, randomBytes } from 'node:crypto';

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/** An unguessable name: 128 random bits after a prefix that tells its kind. */
export function createRandomId(prefix: string): string {
  return `${prefix}_${randomBytes(16).toString('base64url')}`;
}
