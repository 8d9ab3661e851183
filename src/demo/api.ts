import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { tryParseJson } from '../base/exact-json.js';
import { asObject, type JsonObject } from '../base/json.js';
import { DEMO_SPEC, PRIORITIES, STATUSES } from './spec.js';

type Answer = [status: number, body?: unknown];

const AGENTS = ['first-line', 'billing', 'platform'];
const TROUBLES = [
  'Cannot sign in to',
  'Wrong total in',
  'Slow replies from',
  'No email from',
  'Blank page in',
  'Cannot export from',
];
const PLACES = [
  'the dashboard',
  'the invoice page',
  'the mobile app',
  'the reports',
  'the shop',
  'the calendar',
  'the inbox',
  'the settings',
];
const NOT_FOUND: Answer = [404, { message: 'There is no such ticket or route.' }];

class Helpdesk {
  private readonly tickets = new Map<number, { ticket: JsonObject; comments: JsonObject[] }>();
  private lastId = 0;

  constructor() {
    for (const subject of PLACES.flatMap((place) => TROUBLES.map((trouble) => `${trouble} ${place}`))) {
      const turn = this.lastId ** 2 + (this.lastId >> 2);
      this.create({
        subject,
        status: STATUSES[(turn % 5) % 3],
        priority: PRIORITIES[(turn % 7) % 4],
        assignee: AGENTS[turn % 4] ?? null,
      });
    }
  }

  private create(fields: JsonObject): JsonObject {
    const ticket = { id: ++this.lastId, subject: '', status: 'open', priority: 'normal', assignee: null, ...fields };
    this.tickets.set(ticket.id, { ticket, comments: [] });
    return ticket;
  }

  private withStatus(status: string | null): JsonObject[] {
    return [...this.tickets.values()]
      .map(({ ticket }) => ticket)
      .filter((ticket) => status === null || ticket.status === status);
  }

  private page(query: URLSearchParams): JsonObject {
    const after = Number(query.get('cursor')?.replace('after-', '') ?? 0);
    const rest = this.withStatus(query.get('status')).filter(({ id }) => Number(id) > after);
    const data = rest.slice(0, Number(query.get('limit') ?? 20));
    return { data, next_cursor: data.length < rest.length ? `after-${data.at(-1)?.id}` : null };
  }

  answer(method: string | undefined, { pathname, searchParams }: URL, fields: JsonObject): Answer {
    const id = Number(/\d+/.exec(pathname)?.[0]);
    const found = this.tickets.get(id);
    const load = (login: string) => ({
      login,
      open_tickets: this.withStatus('open').filter(({ assignee }) => assignee === login).length,
    });
    const routes: Record<string, () => Answer | undefined> = {
      'GET /agents': () => [200, AGENTS.map(load).sort((a, b) => a.open_tickets - b.open_tickets)],
      'GET /tickets': () => [200, this.page(searchParams)],
      'POST /tickets': () => [201, this.create(fields)],
      'GET /tickets/{}': () => found && [200, found.ticket],
      'PATCH /tickets/{}': () => found && [200, Object.assign(found.ticket, fields, { id })],
      'DELETE /tickets/{}': () => (this.tickets.delete(id) ? [204] : undefined),
      'GET /tickets/{}/comments': () => found && [200, found.comments],
      'POST /tickets/{}/comments': () => {
        found?.comments.push({ id: found.comments.length + 1, text: fields.text });
        return found && [201, found.comments.at(-1)];
      },
    };
    return routes[`${method} ${pathname.replace(/\d+/, '{}')}`]?.() ?? NOT_FOUND;
  }
}

/** Starts a small API with real state on loopback. It ends with the process. */
export async function startDemoApi(): Promise<{ spec: object; baseUrl: string; cacheDir: false }> {
  const helpdesk = new Helpdesk();
  const server = createServer(async (request, response) => {
    const fields = asObject(tryParseJson(await text(request).catch(() => ''), JSON.parse));
    const [status, body] = helpdesk.answer(request.method, new URL(`http://localhost${request.url}`), fields);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  server.on('connection', (socket) => socket.unref());
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return { spec: DEMO_SPEC, baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, cacheDir: false };
}
