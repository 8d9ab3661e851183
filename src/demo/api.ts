import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text as readText } from 'node:stream/consumers';
import { tryParseJson } from '../base/exact-json.js';
import { asObject, type JsonObject } from '../base/json.js';
import { Helpdesk } from './helpdesk.js';
import { DEMO_SPEC } from './spec.js';

const DEFAULT_PAGE_SIZE = 20;
const CURSOR_PREFIX = 'after-';
/** The first number in a path is the id of a ticket. */
const TICKET_ID = /\d+/;

interface DemoResponse {
  status: number;
  body?: unknown;
}

const NOT_FOUND: DemoResponse = { status: 404, body: { message: 'There is no such ticket or route.' } };

/** Starts the demo API on a free loopback port, and returns the options that open it. It ends with the process. */
export async function startDemoApi(): Promise<{ spec: object; baseUrl: string; cacheDir: false }> {
  const helpdesk = new Helpdesk();
  const server = createServer((request, response) => handleRequest(helpdesk, request, response));

  // Neither the server nor its connections may keep the process alive.
  server.on('connection', (socket) => socket.unref());
  server.listen(0, '127.0.0.1').unref();
  await once(server, 'listening');

  const { port } = server.address() as AddressInfo;
  return { spec: DEMO_SPEC, baseUrl: `http://127.0.0.1:${port}`, cacheDir: false };
}

async function handleRequest(helpdesk: Helpdesk, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const bodyText = await readText(request).catch(() => '');
  const fields = asObject(tryParseJson(bodyText, JSON.parse));
  const url = new URL(`http://localhost${request.url}`);

  const { status, body } = routeRequest(helpdesk, request.method, url, fields);
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

function routeRequest(helpdesk: Helpdesk, method: string | undefined, url: URL, fields: JsonObject): DemoResponse {
  const route = `${method} ${url.pathname.replace(TICKET_ID, '{id}')}`;
  const id = Number(TICKET_ID.exec(url.pathname)?.[0]);

  switch (route) {
    case 'GET /agents':
      return { status: 200, body: helpdesk.listAgents() };
    case 'GET /tickets':
      return { status: 200, body: getTicketPage(helpdesk, url.searchParams) };
    case 'POST /tickets':
      return { status: 201, body: helpdesk.createTicket(fields) };
    case 'GET /tickets/{id}':
      return respondIfFound(200, helpdesk.findTicket(id));
    case 'PATCH /tickets/{id}':
      return respondIfFound(200, helpdesk.updateTicket(id, fields));
    case 'DELETE /tickets/{id}':
      return helpdesk.deleteTicket(id) ? { status: 204 } : NOT_FOUND;
    case 'GET /tickets/{id}/comments':
      return respondIfFound(200, helpdesk.listComments(id));
    case 'POST /tickets/{id}/comments':
      return respondIfFound(201, helpdesk.addComment(id, fields.text));
    default:
      return NOT_FOUND;
  }
}

function respondIfFound(status: number, body: unknown): DemoResponse {
  return body === undefined ? NOT_FOUND : { status, body };
}

/** A cursor such as `after-20` holds the id of the last ticket of the previous page. */
function getTicketPage(helpdesk: Helpdesk, query: URLSearchParams): JsonObject {
  const afterId = Number(query.get('cursor')?.replace(CURSOR_PREFIX, '') ?? 0);
  const pageSize = Number(query.get('limit') ?? DEFAULT_PAGE_SIZE);

  const remaining = helpdesk.listTickets(query.get('status')).filter(({ id }) => Number(id) > afterId);
  const page = remaining.slice(0, pageSize);
  const hasNextPage = page.length < remaining.length;
  return { data: page, next_cursor: hasNextPage ? `${CURSOR_PREFIX}${page.at(-1)?.id}` : null };
}
