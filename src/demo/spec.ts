// The OpenAPI document of the demo API.

export const STATUSES = ['open', 'pending', 'closed'];
export const PRIORITIES = ['low', 'normal', 'high', 'urgent'];

// The schemas of the fields that requests and responses have in common.
const status = { type: 'string', enum: STATUSES, description: 'Where the ticket stands.' };
const priority = { type: 'string', enum: PRIORITIES, description: 'How soon it needs an answer.' };
const subject = { type: 'string', minLength: 1, maxLength: 200, description: 'The problem in one line.' };
const assignee = { type: ['string', 'null'], description: 'The login of the agent who works on it.' };
const text = { type: 'string', minLength: 1, description: 'What the comment says.' };

const TICKET_ID_PARAMETER = {
  name: 'ticket_id',
  in: 'path',
  required: true,
  description: "The ticket's number.",
  schema: { type: 'integer' },
};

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
      get: {
        operationId: 'listTickets',
        tags: ['tickets'],
        summary: 'List tickets',
        description: 'Lists tickets, the oldest first.',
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
          200: createResponse('A page.', {
            type: 'object',
            required: ['data'],
            properties: { data: createListSchema('Ticket'), next_cursor: { type: ['string', 'null'] } },
          }),
        },
      },
      post: {
        operationId: 'createTicket',
        tags: ['tickets'],
        summary: 'Create a ticket',
        description: 'Opens a ticket for a new problem.',
        requestBody: createRequestBody({ subject, priority, assignee }, ['subject']),
        responses: { 201: createResponse('The new ticket.', createReference('Ticket')) },
      },
    },
    '/tickets/{ticket_id}': {
      parameters: [TICKET_ID_PARAMETER],
      get: {
        operationId: 'getTicket',
        tags: ['tickets'],
        summary: 'Get a ticket',
        description: 'Gives one ticket.',
        responses: { 200: createResponse('The ticket.', createReference('Ticket')) },
      },
      patch: {
        operationId: 'updateTicket',
        tags: ['tickets'],
        summary: 'Update a ticket',
        description: 'Closes, reopens, assigns or reprioritises a ticket.',
        requestBody: createRequestBody({ subject, status, priority, assignee }),
        responses: { 200: createResponse('The changed ticket.', createReference('Ticket')) },
      },
      delete: {
        operationId: 'deleteTicket',
        tags: ['tickets'],
        summary: 'Delete a ticket',
        description: 'Removes a ticket and its comments for good.',
        responses: { 204: { description: 'Deleted.' } },
      },
    },
    '/tickets/{ticket_id}/comments': {
      parameters: [TICKET_ID_PARAMETER],
      get: {
        operationId: 'listComments',
        tags: ['comments'],
        summary: 'List comments',
        description: 'Lists all comments on a ticket.',
        responses: { 200: createResponse('The comments.', createListSchema('Comment')) },
      },
      post: {
        operationId: 'addComment',
        tags: ['comments'],
        summary: 'Add a comment',
        description: 'Adds a comment to a ticket.',
        requestBody: createRequestBody({ text }, ['text']),
        responses: { 201: createResponse('The new comment.', createReference('Comment')) },
      },
    },
    '/agents': {
      get: {
        operationId: 'listAgents',
        tags: ['agents'],
        summary: 'List agents',
        description: 'Lists the support staff, the least busy first.',
        responses: { 200: createResponse('The agents.', createListSchema('Agent')) },
      },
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

function createReference(schemaName: string): object {
  return { $ref: `#/components/schemas/${schemaName}` };
}

function createListSchema(itemSchemaName: string): object {
  return { type: 'array', items: createReference(itemSchemaName) };
}

function createRequestBody(properties: object, requiredProperties: string[] = []): object {
  const schema = { type: 'object', properties, required: requiredProperties, additionalProperties: false };
  return { required: true, content: { 'application/json': { schema } } };
}

function createResponse(description: string, schema: object): object {
  return { description, content: { 'application/json': { schema } } };
}
