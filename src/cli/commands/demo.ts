import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { asArray, asObject, asString, getAtPath, getOwn, type JsonObject } from '../../base/json.js';
import { NAME, VERSION } from '../../base/product.js';
import { escapeControlCharacters } from '../../base/text.js';
import { bold, dim, printLine } from '../output.js';

const LINE_START = /^/gm;

/** Shows a real MCP client at work. Its server is a second process of this command, connected over stdio. */
export async function runDemo(): Promise<void> {
  const client = await connectClient();

  try {
    const { tools } = await client.listTools();
    printLine("A helpdesk API runs on loopback. Whatever an API's size, the client gets these tools:");
    printLine(tools.map(({ name }) => name).join(', '));

    await runSteps(new StepRunner(client));
    printLine(`\nTo try it in your own client: ${NAME} serve --demo`);
  } finally {
    await client.close();
  }
}

async function connectClient(): Promise<Client> {
  const capabilities = { elicitation: { form: {} } };
  const client = new Client({ name: `${NAME}-demo`, version: VERSION }, { capabilities });

  client.setRequestHandler('elicitation/create', ({ params }) => {
    printLine('   The server asks the person:');
    printLine(escapeControlCharacters(params.message).replace(LINE_START, '   │ '));
    printLine('   The demo answers yes for them.');
    return { action: 'accept', content: { confirm: true } };
  });

  const scriptPath = process.argv[1] ?? '';
  const args = [scriptPath, 'serve', '--demo', '--log-level', 'warn'];
  await client.connect(new StdioClientTransport({ command: process.execPath, args }));
  return client;
}

async function runSteps(steps: StepRunner): Promise<void> {
  const listOperation = await steps.search('Search', 'list tickets');
  const countTickets = {
    operation: listOperation,
    params: { status: 'open', limit: 10 },
    pages: 10,
    select: 'count_by(data, &priority)',
  };
  await steps.run(
    'Read: count the open tickets by priority, over all pages, in one call',
    'invoke_operation',
    countTickets,
  );

  const updateOperation = await steps.search('Search for a write', 'update ticket');
  await steps.run('Read its schema', 'get_operation_schema', { operation: updateOperation });

  const code = [
    `const tickets = await all('${listOperation}', {status: 'open'});`,
    `const low = tickets.filter((ticket) => ticket.priority === 'low');`,
    `for (const {id} of low) await call('${updateOperation}', {ticket_id: id}, {status: 'closed'});`,
    'return low.length;',
  ].join(' ');
  const title = 'Run a script that closes every open ticket of low priority: nothing is sent, and a plan comes back';
  await steps.confirm('Confirm the whole plan, once', await steps.run(title, 'run_script', { code }));

  const createTicket = { operation: 'createTicket', body: { subject: 'The printer is on fire', priority: 'urgent' } };
  const preview = await steps.run('A single write is previewed too', 'invoke_operation', createTicket);
  await steps.confirm('Confirm it', preview);

  await steps.run('Count again: no low ticket is left, and one more is urgent', 'invoke_operation', countTickets);
}

/** Calls tools, and prints each call and its result as a numbered step. */
class StepRunner {
  private stepNumber = 0;

  constructor(private readonly client: Client) {}

  /** Returns the parsed result of the tool. */
  async run(title: string, toolName: string, args: JsonObject): Promise<unknown> {
    this.stepNumber += 1;
    printLine(`\n${bold(`${this.stepNumber}. ${title}`)}`);
    printLine(`   → ${toolName} ${escapeControlCharacters(JSON.stringify(args))}`);

    const { content, isError } = await this.client.callTool({ name: toolName, arguments: args });
    const [firstBlock] = asArray(content);
    const text = asString(getOwn(firstBlock, 'text')) ?? 'null';
    if (isError) throw new Error(`The demo's call failed: ${text}`);

    printLine(`   ← ${dim(text)}`);
    return JSON.parse(text);
  }

  async confirm(title: string, preview: unknown): Promise<void> {
    const { token, summary } = asObject(getOwn(preview, 'confirmation'));
    await this.run(title, 'confirm_operation', { token, summary });
  }

  /** Returns the id of the best match. */
  async search(title: string, query: string): Promise<unknown> {
    const result = await this.run(title, 'search_operations', { query, limit: 2 });
    return getAtPath(result, ['results', 0, 'id']);
  }
}
