import type { JsonObject } from '../base/json.js';
import { PRIORITIES, STATUSES } from './spec.js';

const AGENTS = ['first-line', 'billing', 'platform'];

// There is one sample ticket for each problem in each place.
const SAMPLE_PROBLEMS = [
  'Cannot sign in to',
  'Wrong total in',
  'Slow replies from',
  'No email from',
  'Blank page in',
  'Cannot export from',
];
const SAMPLE_PLACES = [
  'the dashboard',
  'the invoice page',
  'the mobile app',
  'the reports',
  'the shop',
  'the calendar',
  'the inbox',
  'the settings',
];

/** The data of the demo API, kept in memory. A method that takes an id returns undefined if there is no such ticket. */
export class Helpdesk {
  private readonly records = new Map<number, { ticket: JsonObject; comments: JsonObject[] }>();
  private lastId = 0;

  constructor() {
    const subjects = SAMPLE_PLACES.flatMap((place) => SAMPLE_PROBLEMS.map((problem) => `${problem} ${place}`));
    for (const [index, subject] of subjects.entries()) this.createTicket(createSampleFields(subject, index));
  }

  /** Lists the tickets with one status, or all of them if `status` is null. The oldest comes first. */
  listTickets(status: string | null): JsonObject[] {
    const tickets = [...this.records.values()].map(({ ticket }) => ticket);
    return status === null ? tickets : tickets.filter((ticket) => ticket.status === status);
  }

  createTicket(fields: JsonObject): JsonObject {
    this.lastId += 1;
    const ticket = { id: this.lastId, subject: '', status: 'open', priority: 'normal', assignee: null, ...fields };
    this.records.set(ticket.id, { ticket, comments: [] });
    return ticket;
  }

  findTicket(id: number): JsonObject | undefined {
    return this.records.get(id)?.ticket;
  }

  /** Changes any field except the id. */
  updateTicket(id: number, fields: JsonObject): JsonObject | undefined {
    const ticket = this.findTicket(id);
    if (!ticket) return undefined;
    return Object.assign(ticket, fields, { id });
  }

  /** Returns whether the ticket existed. */
  deleteTicket(id: number): boolean {
    return this.records.delete(id);
  }

  listComments(ticketId: number): JsonObject[] | undefined {
    return this.records.get(ticketId)?.comments;
  }

  addComment(ticketId: number, text: unknown): JsonObject | undefined {
    const comments = this.listComments(ticketId);
    if (!comments) return undefined;

    const comment = { id: comments.length + 1, text };
    comments.push(comment);
    return comment;
  }

  /** The agent with the fewest open tickets comes first. */
  listAgents(): JsonObject[] {
    const openTickets = this.listTickets('open');
    const agents = AGENTS.map((login) => ({
      login,
      open_tickets: openTickets.filter(({ assignee }) => assignee === login).length,
    }));
    return agents.sort((a, b) => a.open_tickets - b.open_tickets);
  }
}

/** The numbers here are arbitrary. They give a mix of values that looks random, but is the same in every run. */
function createSampleFields(subject: string, index: number): JsonObject {
  const seed = index ** 2 + Math.floor(index / 4);
  return {
    subject,
    status: STATUSES[(seed % 5) % STATUSES.length],
    priority: PRIORITIES[(seed % 7) % PRIORITIES.length],
    // The position after the last agent leaves the ticket unassigned.
    assignee: AGENTS[seed % (AGENTS.length + 1)] ?? null,
  };
}
