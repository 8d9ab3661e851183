import * as current from '@modelcontextprotocol/client';
import * as currentStdio from '@modelcontextprotocol/client/stdio';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { SSEClientTransport } from '@modelcontextprotocol/sdk/client/sse.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { ElicitRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { expect, onTestFinished } from 'vitest';
import { CLI } from './places.js';

const OLDER = { Client, StdioClientTransport, StreamableHTTPClientTransport, SSEClientTransport };
const CURRENT = { ...current, ...currentStdio };

export const CLIENTS = {
  'SDK 1': { sdk: OLDER, elicit: ElicitRequestSchema },
  'SDK 2, 2025': { sdk: CURRENT, elicit: 'elicitation/create' },
  'SDK 2, 2026': {
    sdk: CURRENT,
    elicit: 'elicitation/create',
    options: { versionNegotiation: { mode: { pin: '2026-07-28' } } },
  },
};

export const YES = () => ({ action: 'accept', content: { confirm: true } });

async function connected(transport, { client: kind = 'SDK 2, 2026', answer, options: own }) {
  const { sdk, elicit, options } = CLIENTS[kind];
  const client = new sdk.Client(
    { name: 'test', version: '1' },
    { ...options, ...own, capabilities: answer ? { elicitation: { form: {} } } : {} },
  );
  const questions = [];
  if (answer) {
    client.setRequestHandler(elicit, ({ params }) => {
      questions.push(params);
      return answer(params);
    });
  }
  onTestFinished(() => client.close());
  await client.connect(transport);
  const raw = (name, args, call) =>
    client.callTool(...[{ name, arguments: args }, ...(sdk === OLDER ? [undefined] : []), call]);
  /** A tool's JSON, after checking the form that every result has. */
  const call = async (name, args, callOptions) => {
    const result = await raw(name, args, callOptions);
    expect(result.structuredContent).toBeUndefined();
    const value = JSON.parse(result.content[0].text);
    expect(result.isError === true).toBe('error' in value);
    return value;
  };
  const invoke = (args, callOptions) => call('invoke_operation', args, callOptions);
  const preview = async (args) => {
    const { confirmation, error } = await invoke(args);
    expect(error).toBeUndefined();
    return { ...args, token: confirmation.token };
  };
  const confirm = (args) => call('confirm_operation', args);
  return {
    client,
    transport,
    questions,
    raw,
    call,
    invoke,
    preview,
    confirm,
    write: async (args) => confirm(await preview(args)),
  };
}

/** An official client on the built command, over stdio. */
export async function overStdio(args, options = {}) {
  const { sdk } = CLIENTS[options.client ?? 'SDK 2, 2026'];
  const transport = new sdk.StdioClientTransport({
    command: process.execPath,
    args: [CLI, ...args],
    env: { ...process.env, ...options.env },
    stderr: 'pipe',
  });
  let log = '';
  transport.stderr.on('data', (text) => {
    log += text;
  });
  return { ...(await connected(transport, options)), log: () => log };
}

export function overHttp(url, options = {}) {
  const { sdk } = CLIENTS[options.client ?? 'SDK 2, 2026'];
  const headers = { ...(options.token && { authorization: `Bearer ${options.token}` }), ...options.headers };
  const Transport = options.sse ? sdk.SSEClientTransport : sdk.StreamableHTTPClientTransport;
  return connected(
    new Transport(new URL(`${url}/${options.sse ? 'sse' : 'mcp'}`), { requestInit: { headers } }),
    options,
  );
}
