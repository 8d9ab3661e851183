import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { asArray, asString, getAtPath, getOwn, type JsonObject } from '../../base/json.js';
import { NAME, VERSION } from '../../base/product.js';
import { bold, dim, plain, say } from '../print.js';

/** A real MCP client, talking over stdio to a second copy of this command. */
export async function demo(): Promise<void> {
  const client = new Client(
    { name: `${NAME}-demo`, version: VERSION },
    { capabilities: { elicitation: { form: {} } } },
  );
  client.setRequestHandler('elicitation/create', ({ params }) => {
    say(
      `   The server asks the person:\n${plain(params.message).replace(/^/gm, '   │ ')}\n   The demo answers yes for them.`,
    );
    return { action: 'accept', content: { confirm: true } };
  });
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [process.argv[1] ?? '', 'serve', '--demo', '--log-level', 'warn'],
    }),
  );
  let steps = 0;
  const step = async (title: string, name: string, args: JsonObject): Promise<unknown> => {
    say(`\n${bold(`${++steps}. ${title}`)}\n   → ${name} ${plain(JSON.stringify(args))}`);
    const { content, isError } = await client.callTool({ name, arguments: args });
    const text = asString(getOwn(asArray(content)[0], 'text')) ?? 'null';
    if (isError) throw new Error(`The demo's call failed: ${text}`);
    say(`   ← ${dim(text)}`);
    return JSON.parse(text);
  };
  const find = async (title: string, query: string) =>
    getAtPath(await step(title, 'search_operations', { query, limit: 2 }), ['results', 0, 'id']);
  try {
    const { tools } = await client.listTools();
    say(
      `A helpdesk API runs on loopback. Whatever an API's size, the client gets these tools:\n${tools.map(({ name }) => name).join(', ')}`,
    );
    const count = {
      operation: await find('Search', 'list tickets'),
      params: { status: 'open', limit: 10 },
      pages: 10,
      select: 'count_by(data, &priority)',
    };
    await step('Read: count the open tickets by priority, over all pages, in one call', 'invoke_operation', count);
    const operation = await find('Search for a write', 'create ticket | open ticket');
    await step('Read its schema', 'get_operation_schema', { operation });
    const write = { operation, body: { subject: 'The printer is on fire', priority: 'urgent' } };
    const token = getAtPath(
      await step('Invoke it: nothing is sent, and a preview comes back', 'invoke_operation', write),
      ['confirmation', 'token'],
    );
    await step('Confirm it', 'confirm_operation', { token, ...write });
    await step('Count again: there is one more urgent ticket', 'invoke_operation', count);
    say(`\nTo try it in your own client: ${NAME} serve --demo`);
  } finally {
    await client.close();
  }
}
