import { request } from 'node:http';
import { reply, startApi } from './api.js';
import { startHttp } from './command.js';
import { fileWith } from './files.js';
import { NOTES } from './specs.js';

/** The server keys of two callers. */
export const ALICE = 'alice-key-0123456789';
export const BOB = 'bob-key-0123456789ab';
export const KEYS = { OPENAPI_SCOUT_SERVER_KEYS: `${ALICE}, ${BOB}` };

export const INITIALIZE = {
  jsonrpc: '2.0',
  id: 1,
  method: 'initialize',
  params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'test', version: '1' } },
};
export const PING = { jsonrpc: '2.0', id: 2, method: 'ping' };

/** An API handler whose reply is too big for one result, and has a next page. */
export const longPages = () => reply(200, Array(5000).fill('a long list'), { link: '</notes?page=2>; rel="next"' });

/** Serves the notes API over HTTP, in front of a recording API. */
export async function serving(flags = [], env = {}, handler = undefined) {
  const api = await startApi(handler);
  return { api, ...(await startHttp([fileWith(NOTES), '--base-url', api.url, ...flags], { env })) };
}

/** Posts an MCP message. It uses node:http, because fetch does not let a test set the Host header. */
export function post(url, message, headers = {}) {
  return new Promise((resolve, reject) => {
    const options = {
      method: 'POST',
      headers: { 'content-type': 'application/json', accept: 'application/json, text/event-stream', ...headers },
    };
    request(`${url}/mcp`, options, (response) => response.resume().on('end', () => resolve(response)))
      .on('error', reject)
      .end(JSON.stringify(message));
  });
}

export const statusOf = async (...args) => (await post(...args)).statusCode;
