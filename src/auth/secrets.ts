import { isObject } from '../base/json.js';
import { escapeAll } from '../request/styles.js';

export const MASK = '***';

/** A shorter secret is too likely to be a part of ordinary words. */
const SHORTEST_INSIDE_WORDS = 8;
const SHORTEST_ALONE = 4;
const WORD = /^[a-z]{4,11}$/;
const MOST_KEPT = 1000;
/** A header's value of this length is taken for a secret, whatever its name. */
export const SURELY_SECRET_LENGTH = 16;

export function isSecretName(name: string): boolean {
  return /auth|key|token|secret|cookie|session|passw|signature|credential/i.test(name);
}

/** Not a tenant's name or a language, which would then be masked all over the data. */
export function secretsAmong(headers: Record<string, string>): string[] {
  return Object.entries(headers).flatMap(([name, value]) =>
    isSecretName(name) || value.length >= SURELY_SECRET_LENGTH ? value : [],
  );
}

/** Servers differ in what they escape in a URL, and in the case of the digits. */
function spellingsOf(secret: string): string[] {
  const escaped = escapeAll(secret);
  return [/%20/g, /%2F/g, /%3D/g, /%2F|%3D/g]
    .map((kept) => escaped.replace(kept, (code) => (code === '%20' ? '+' : decodeURIComponent(code))))
    .concat(escaped)
    .flatMap((form) => [form, form.replace(/%[\dA-F]{2}/g, (code) => code.toLowerCase())])
    .concat(secret, secret.replaceAll('/', '\\/'));
}

/** The values that must not show in any result, even where an API echoes them. */
export class Secrets {
  private readonly forms = new Set<string>();

  constructor(
    values: Iterable<string | undefined> = [],
    private readonly outer?: Secrets,
  ) {
    for (const value of values) this.add(value);
  }

  add(value: string | undefined): void {
    if (!value) return;
    // The credential inside `Bearer abc` or `session=abc; theme=dark` may be echoed alone.
    const inner = [
      /^\w+ (\S+)$/.exec(value)?.[1],
      ...value.split(/; ?/).map((pair) => /^[\w.-]+=([^=].{7,})$/.exec(pair)?.[1]),
    ];
    for (const form of [value, ...inner]) {
      if (form && form.length >= SHORTEST_ALONE) for (const spelling of spellingsOf(form)) this.forms.add(spelling);
    }
  }

  /** Whether one of them may well occur in ordinary data. */
  get hasWord(): boolean {
    return [...this.forms].some((form) => WORD.test(form)) || this.outer?.hasWord === true;
  }

  /** With those of one call. */
  and(values: readonly string[]): Secrets {
    return values.length === 0 ? this : new Secrets(values, this);
  }

  /** Forgets a renewed token once very many have piled up. */
  retire(value: string): void {
    if (this.forms.size > MOST_KEPT) for (const form of new Secrets([value]).forms) this.forms.delete(form);
  }

  hide(text: string, except?: RegExp): string {
    let hidden = text;
    for (const form of this.forms) {
      if (!hidden.includes(form) || except?.test(form)) continue;
      if (form.length >= SHORTEST_INSIDE_WORDS || hidden === form) hidden = hidden.replaceAll(form, MASK);
      else hidden = hidden.replace(/[^\s"'=&:;,<>]+/g, (word) => (word === form ? MASK : word));
    }
    return this.outer?.hide(hidden, except) ?? hidden;
  }

  hideIn(value: unknown): unknown {
    if (this.forms.size === 0 && !this.outer) return value;
    if (typeof value === 'string') return this.hide(value);
    if (Array.isArray(value)) return value.map((item) => this.hideIn(item));
    if (!isObject(value)) return value;
    // A short password may well be the name of a field, or a part of one.
    const hideKey = (key: string) => (key.length < SHORTEST_INSIDE_WORDS ? key : this.hide(key, WORD));
    return Object.fromEntries(Object.entries(value).map(([key, member]) => [hideKey(key), this.hideIn(member)]));
  }
}
