import { isUtf8 } from 'node:buffer';
import type { MaskedRequest } from '../auth/api-auth.js';
import { escapeControlCharacters } from '../base/text.js';

/** Without `--globoff`, curl reads these characters in a URL as a range or a list. */
const GLOB_CHARACTERS = /[[\]{}]/;
const LINE_CONTINUATION = ' \\\n  ';

/** A shell command that sends the same bytes as the request. Credentials stay masked. */
export function formatCurlCommand({ method, url, headers }: MaskedRequest, body: Buffer | undefined): string {
  const firstLine = ['curl'];
  if (GLOB_CHARACTERS.test(url)) firstLine.push('--globoff');
  firstLine.push(...getMethodArguments(method, body !== undefined), quoteForShell(url));

  const lines = [firstLine.join(' ')];
  for (const [name, value] of Object.entries(headers)) {
    // curl removes a header that is given as `Name:`. `Name;` sends it with an empty value.
    const header = value ? `${name}: ${value}` : `${name};`;
    lines.push(`-H ${quoteForShell(header)}`);
  }

  if (body === undefined) return lines.join(LINE_CONTINUATION);
  if (isPrintable(body)) return [...lines, `--data-raw ${quoteForShell(body.toString())}`].join(LINE_CONTINUATION);

  const command = [...lines, '--data-binary @-'].join(LINE_CONTINUATION);
  return `printf %s ${body.toString('base64')} | base64 -d | ${command}`;
}

function getMethodArguments(method: string, hasBody: boolean): string[] {
  // With `-X HEAD`, curl would wait for a response body.
  if (method === 'HEAD') return ['--head'];
  if (method === 'GET' && !hasBody) return [];
  return ['-X', method];
}

/** A terminal does not show control characters, so they would be lost when the user copies the command. */
function isPrintable(body: Buffer): boolean {
  if (!isUtf8(body)) return false;

  const text = body.toString();
  return escapeControlCharacters(text) === text;
}

/** Makes any text one argument for a POSIX shell. */
function quoteForShell(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
