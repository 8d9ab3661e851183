import { isUtf8 } from 'node:buffer';
import type { MaskedRequest } from '../auth/api-auth.js';

/** One word for a POSIX shell, whatever the text holds. */
function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** A command that sends the same bytes. Credentials stay masked. */
export function curlOf({ method, url, headers }: MaskedRequest, body: Buffer | undefined): string {
  // A terminal would not show a control character, and a copy would lose it.
  const isPlain =
    body !== undefined && isUtf8(body) && !/[^\P{Cc}\n\t]|[\u2028-\u202e\u2066-\u2069]/u.test(body.toString());
  const lines = [
    `curl${/[[\]{}]/.test(url) ? ' --globoff' : ''}${method === 'HEAD' ? ' --head' : method === 'GET' && !body ? '' : ` -X ${method}`} ${quoted(url)}`,
    ...Object.entries(headers).map(([name, value]) => `-H ${quoted(value ? `${name}: ${value}` : `${name};`)}`),
    ...(body ? [isPlain ? `--data-raw ${quoted(body.toString())}` : '--data-binary @-'] : []),
  ];
  const feed = body && !isPlain ? `printf %s ${body.toString('base64')} | base64 -d | ` : '';
  return feed + lines.join(' \\\n  ');
}
