import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';

// A record's key holds the token or handle that only its caller knows. Both the name under which a record is stored and
// its encryption key are derived from that. So someone who can read the store learns no token, and no content.

const CIPHER = 'aes-256-gcm';
const KEY_BYTES = 32;
const IV_BYTES = 12;
const TAG_BYTES = 16;

export function deriveName(key: string): string {
  return derive(key, 'name').toString('hex');
}

export function seal(key: string, text: string): Buffer {
  const iv = randomBytes(IV_BYTES);
  const cipher = createCipheriv(CIPHER, derive(key, 'content'), iv);
  const encrypted = [cipher.update(text), cipher.final()];
  return Buffer.concat([iv, cipher.getAuthTag(), ...encrypted]);
}

/** Returns undefined if the bytes were changed, or were sealed for another key. */
export function unseal(key: string, sealed: Buffer): string | undefined {
  try {
    const iv = sealed.subarray(0, IV_BYTES);
    const decipher = createDecipheriv(CIPHER, derive(key, 'content'), iv, { authTagLength: TAG_BYTES });
    decipher.setAuthTag(sealed.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(sealed.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}

function derive(key: string, purpose: string): Buffer {
  return Buffer.from(hkdfSync('sha256', key, '', purpose, KEY_BYTES));
}
