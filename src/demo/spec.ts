const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object) => ({ content: { 'application/json': { schema } } });
const body = (properties: object, required: string[] = []) => ({
  required: true,
  ...json({ type: 'object', properties, required, additionalProperties: false }),
});
const listOf = (name: string) => ({ type: 'array', items: ref(name) });

export const STATUSES = ['open', 'pending', 'closed'];
export const PRIORITIES = ['low', 'normal', 'high', 'urgent'];

const status = { type: 'string', enum: STATUSES, description: 'Where the ticket stands.' };
const priority = { type: 'string', enum: PRIORITIES, description: 'How soon it needs an answer.' };
const subject = { type: 'string', minLength: 1, maxLength: 200, description: 'The problem in one line.' };
const assignee = { type: ['string', 'null'], description: 'The login of the agent who works on it.' };
const text = { type: 'string', minLength: 1, description: 'What the comment says.' };
const ticketId = {
  name: 'ticket_id',
  in: 'path',
  required: true,
  description: "The ticket's number.",
  schema: { type: 'integer' },
};
const ticket = (description: string) => ({ description, ...json(ref('Ticket')) });

function operation(operationId: string, tag: string, summary: string, description: string, rest: object) {
  return { operationId, tags: [tag], summary, description, ...rest };
}

export const DEMO_SPEC = {
  openapi: '3.1.0',
  info: {
    title: 'Helpdesk demo API',
    version: '1.0.0',
    description: 'Support tickets, kept in memory for as long as the demo runs.',
  },
  tags: [{ name: 'agents' }, { name: 'comments' }, { name: 'tickets' }],
  paths: {
    '/tickets': {
      get: operation('listTickets', 'tickets', 'List tickets', 'Lists tickets, the oldest first.', {
        parameters: [
          { name: 'status', in: 'query', schema: status },
          {
            name: 'limit',
            in: 'query',
            description: 'Tickets in a page.',
            schema: { type: 'integer', minimum: 1, maximum: 50, default: 20 },
          },
          {
            name: 'cursor',
            in: 'query',
            description: 'The next_cursor of the previous page.',
            schema: { type: 'string' },
          },
        ],
        responses: {
          200: {
            description: 'A page.',
            ...json({
              type: 'object',
              required: ['data'],
              properties: { data: listOf('Ticket'), next_cursor: { type: ['string', 'null'] } },
            }),
          },
        },
      }),
      post: operation('createTicket', 'tickets', 'Create a ticket', 'Opens a ticket for a new problem.', {
        requestBody: body({ subject, priority, assignee }, ['subject']),
        responses: { 201: ticket('The new ticket.') },
      }),
    },
    '/tickets/{ticket_id}': {
      parameters: [ticketId],
      get: operation('getTicket', 'tickets', 'Get a ticket', 'Gives one ticket.', {
        responses: { 200: ticket('The ticket.') },
      }),
      patch: operation(
        'updateTicket',
        'tickets',
        'Update a ticket',
        'Closes, reopens, assigns or reprioritises a ticket.',
        {
          requestBody: body({ subject, status, priority, assignee }),
          responses: { 200: ticket('The changed ticket.') },
        },
      ),
      delete: operation('deleteTicket', 'tickets', 'Delete a ticket', 'Removes a ticket and its comments for good.', {
        responses: { 204: { description: 'Deleted.' } },
      }),
    },
    '/tickets/{ticket_id}/comments': {
      parameters: [ticketId],
      get: operation('listComments', 'comments', 'List comments', 'Lists all comments on a ticket.', {
        responses: { 200: { description: 'The comments.', ...json(listOf('Comment')) } },
      }),
      post: operation('addComment', 'comments', 'Add a comment', 'Adds a comment to a ticket.', {
        requestBody: body({ text }, ['text']),
        responses: { 201: { description: 'The new comment.', ...json(ref('Comment')) } },
      }),
    },
    '/agents': {
      get: operation('listAgents', 'agents', 'List agents', 'Lists the support staff, the least busy first.', {
        responses: { 200: { description: 'The agents.', ...json(listOf('Agent')) } },
      }),
    },
  },
  components: {
    schemas: {
      Ticket: {
        type: 'object',
        required: ['id', 'subject', 'status', 'priority'],
        properties: { id: { type: 'integer' }, subject, status, priority, assignee },
      },
      Comment: { type: 'object', required: ['id', 'text'], properties: { id: { type: 'integer' }, text } },
      Agent: {
        type: 'object',
        required: ['login', 'open_tickets'],
        properties: { login: { type: 'string' }, open_tickets: { type: 'integer' } },
      },
    },
  },
};
