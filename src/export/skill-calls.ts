import type { CallPolicy } from '../call/api.js';

// The examples use the demo API. A script made from a spec's own operations could not be known to make sense.

const READ_SCRIPT = [
  "const tickets = await all('listTickets', { status: 'open' });",
  "const urgent = tickets.filter((ticket) => ticket.priority === 'urgent');",
  "return Promise.all(urgent.map(({ id }) => all('listComments', { ticket_id: id })));",
];

const WRITE_SCRIPT = [
  "const ticket = await call('createTicket', {}, { subject: 'Printer is broken' });",
  "await call('addComment', { ticket_id: ticket.id }, { text: 'Ordered a new one' });",
  'return ticket.id;',
];

const WRITE_SCRIPT_PLAN = {
  data: '<write1.id>',
  confirmation: {
    token: 'ct_...',
    summary:
      "1 x POST /tickets subject='Printer is broken'; 1 x POST /tickets/<write1.id>/comments text='Ordered a new one'",
    count: 2,
  },
};

/** Returns the blocks of a skill that say how to make one call, and how to do more with a script. */
export function createCallSections(policy: CallPolicy): string[] {
  const steps = [
    '1. `search_operations` with a verb and a resource.',
    '2. `get_operation_schema` for the result that fits. A parameter marked "from" names the operation that gives its value.',
    '3. For one call, `invoke_operation`. For anything more, `run_script`.',
  ];
  return [
    '## Making calls',
    steps.join('\n'),
    describeWrites(policy),
    'Without those tools, the `openapi-scout` command has `search`, `schema`, `call` and `run`.',
    ...createScriptSection(policy),
  ];
}

function describeWrites({ readOnly, confirm }: CallPolicy): string {
  if (readOnly) return 'This API is offered read-only.';
  if (confirm === 'off') return 'A write is sent at once, so check with the user first.';
  return 'A write comes back as a preview. If it is what the user wants, call `confirm_operation` with only its `token` and its `summary`, copied exactly.';
}

function createScriptSection(policy: CallPolicy): string[] {
  const script = policy.readOnly ? READ_SCRIPT : WRITE_SCRIPT;
  return [
    '## Scripts',
    'Never copy data from one call to the next: let one script make both calls, and return only the answer. ' +
      "`call(operation, params, body)` gives a reply's data or throws. `all(operation, params)` gives the items of every page.",
    'This example is for a helpdesk API. Search for the ids that this API has.',
    formatCodeBlock('js', script.join('\n')),
    ...describePlan(policy),
    'If the server has no `run_script`, use `invoke_operation` with `each` for a batch.',
  ];
}

function describePlan({ readOnly, confirm }: CallPolicy): string[] {
  if (readOnly) return [];

  const standIns = "A field of a write's result can be passed to a later write or returned, but not read.";
  if (confirm === 'off') return [`The writes are sent when the script ends. ${standIns}`];
  return [
    'Its writes are not sent. They come back as one plan, which you confirm once. The main keys are:',
    formatCodeBlock('json', JSON.stringify(WRITE_SCRIPT_PLAN)),
    standIns,
  ];
}

function formatCodeBlock(language: string, code: string): string {
  return `\`\`\`${language}\n${code}\n\`\`\``;
}
