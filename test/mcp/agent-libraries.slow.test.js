// Each library is used as its own documentation shows, with its default settings.
import { createMCPClient, ElicitationRequestSchema } from '@ai-sdk/mcp';
import { Annotation, Command, MemorySaver, START, StateGraph } from '@langchain/langgraph';
import { createMCPElicitationResume, MCPAdapter } from '@langchain/mcp-adapters';
import { expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { cleanUpLater } from '../support/clean-up.js';
import { YES } from '../support/clients.js';
import { startHttp } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { toClaim } from '../support/runs.js';
import { NOTES } from '../support/specs.js';

const NO = () => ({ action: 'decline' });
const CREATE = ['invoke_operation', { operation: 'createNote', body: { text: 'Buy milk' } }];
const SCRIPT = ['run_script', { code: "for (const text of ['a', 'b']) await call('createNote', {}, {text})" }];
const CASES = [
  { name: 'a yes sends a write once', preview: CREATE, answer: YES, requestCount: 1, result: '"status":200' },
  { name: 'a yes sends a plan once', preview: SCRIPT, answer: YES, requestCount: 2, result: '"applied":2' },
  { name: 'a no sends nothing', preview: CREATE, answer: NO, requestCount: 0, result: '"code":"declined"' },
];

async function serve() {
  const api = await startApi();
  const { url } = await startHttp([fileWith(NOTES), '--base-url', api.url]);
  return { api, url: `${url}/mcp` };
}

test.each(CASES)('LangGraph: $name', async ({ preview: [tool, args], answer, requestCount, result }) => {
  const { api, url } = await serve();
  const adapter = new MCPAdapter({ servers: { scout: { url } } });
  cleanUpLater(() => adapter.close());
  const tools = await adapter.listTools();
  const call = (name, input) => tools.find((each) => each.name.endsWith(name)).invoke(input);
  const claim = toClaim(JSON.parse(await call(tool, args)).confirmation);

  const confirm = async () => {
    const message = await call('confirm_operation', { type: 'tool_call', id: '1', name: 'confirm', args: claim });
    return { text: message.text };
  };
  const graph = new StateGraph(Annotation.Root({ text: Annotation() }))
    .addNode('confirm', confirm)
    .addEdge(START, 'confirm')
    .compile({ checkpointer: new MemorySaver() });
  const thread = { configurable: { thread_id: '1' } };

  const [question] = (await graph.invoke({}, thread)).__interrupt__;
  expect(question.value.requests.confirm.message).toContain('POST');
  expect(api.requests).toEqual([]);

  // LangGraph resumes by running the node again, so the server gets the first round a second time.
  const resume = createMCPElicitationResume(question, { confirm: answer() });
  expect((await graph.invoke(new Command({ resume }), thread)).text).toContain(result);
  expect(api.requests).toHaveLength(requestCount);
});

test.each(CASES)('AI SDK: $name', async ({ preview: [tool, args], answer, requestCount, result }) => {
  const { api, url } = await serve();
  const client = await createMCPClient({ transport: { type: 'http', url }, capabilities: { elicitation: {} } });
  cleanUpLater(() => client.close());
  const questions = [];
  client.onElicitationRequest(ElicitationRequestSchema, ({ params }) => {
    questions.push(params.message);
    return answer();
  });

  const tools = await client.tools();
  const call = async (name, input) => (await tools[name].execute(input, {})).content[0].text;
  const claim = toClaim(JSON.parse(await call(tool, args)).confirmation);

  expect(await call('confirm_operation', claim)).toContain(result);
  expect(questions).toEqual([expect.stringContaining('POST')]);
  expect(api.requests).toHaveLength(requestCount);
});
