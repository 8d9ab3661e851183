import { once } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getErrorCode, getErrorMessage, invalidSettingsError } from '../base/errors.js';
import { tryParseJson } from '../base/exact-json.js';
import { stripIpv6Brackets } from '../base/paths.js';
import { truncate } from '../base/text.js';

export interface Address {
  host: string;
  port: number;
}

/** A request that is answered with a status and a sentence, and goes no further. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

export function readAddress(text: string): Address {
  const [, host, port] = /^(?:(\[[\da-f:.]+\]|[\w.-]*):)?(\d{1,5})$/i.exec(text.trim()) ?? [];
  if (port === undefined || Number(port) > 65_535)
    throw invalidSettingsError(
      `--http cannot be "${truncate(text, 60)}".`,
      'Give a port such as 3000, or host:port such as 0.0.0.0:3000.',
    );
  return { host: stripIpv6Brackets(host ?? '') || '127.0.0.1', port: Number(port) };
}

/** Gives the origin that it listens at. */
export async function listen(server: Server, { host, port }: Address): Promise<string> {
  await once(server.listen(port, host), 'listening').catch((error) => {
    const reason = getErrorCode(error) === 'EADDRINUSE' ? 'it is in use' : getErrorMessage(error);
    throw invalidSettingsError(`Cannot listen on ${host}:${port}: ${reason}.`, 'Give --http another address.');
  });
  return `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

export function sendJson(
  response: ServerResponse,
  status: number,
  body: unknown,
  headers: Record<string, string> = {},
): void {
  if (response.headersSent) response.end();
  else
    response
      .writeHead(status, { 'content-type': 'application/json', 'x-content-type-options': 'nosniff', ...headers })
      .end(JSON.stringify(body));
}

const LINGER_MILLISECONDS = 2000;

/** Refuses an oversized body as soon as that is known, without keeping it. */
export function readJson(request: IncomingMessage, mostBytes: number): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = () => {
      // The rest is dropped for a moment, since a client that is cut off while it sends never reads the answer.
      request.removeAllListeners('data').resume();
      setTimeout(() => request.complete || request.destroy(), LINGER_MILLISECONDS).unref();
      reject(new Refusal(413, `The body is larger than ${mostBytes} bytes.`));
    };
    if (Number(request.headers['content-length']) > mostBytes) return refuse();
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > mostBytes) refuse();
      else chunks.push(chunk);
    });
    request.on('error', () => reject(new Refusal(400, 'The body broke off.')));
    request.on('end', () => {
      const body = tryParseJson(Buffer.concat(chunks).toString(), JSON.parse);
      if (body === undefined) reject(new Refusal(400, 'The body is not valid JSON.'));
      else resolve(body);
    });
  });
}

export function requireMethod({ method }: IncomingMessage, ...allowed: string[]): void {
  if (!allowed.includes(method ?? ''))
    throw new Refusal(405, `Use ${allowed.join(' or ')}.`, { allow: allowed.join(', ') });
}
