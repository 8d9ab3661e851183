import {
  CLIENT_CAPABILITIES_META_KEY,
  inputResponse,
  ProtocolError,
  ProtocolErrorCode,
  Server,
  type ServerContext,
} from '@modelcontextprotocol/server';
import { toFailure } from '../base/errors.js';
import { asString, getOwn, isObject } from '../base/json.js';
import type { Log } from '../base/log.js';
import { NAME, VERSION } from '../base/product.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import type { Caller, Progress } from '../call/context.js';
import type { Person } from '../confirm/confirmations.js';
import { contentOf, errorContent, QUESTION_KEY } from './content.js';
import type { Live } from './offering.js';
import { addPrompts } from './prompts.js';
import { addResources } from './resources.js';

/** What a transport knows that the tools do not. */
export interface Host {
  live: Live;
  log: Log;
  callerOf: (context: ServerContext) => Caller;
  /** Wraps each tool call, to limit and count. `isAnswer` marks the second half of a call that asked the person. */
  around?: (call: { tool: string; caller: Caller; isAnswer: boolean }, work: () => Promise<object>) => Promise<object>;
}

/** One server for one connection or request, in either protocol era. */
export function createServer(host: Host): Server {
  const { live } = host;
  const listed = live.canChange ? { listChanged: true } : {};
  const capabilities = { tools: listed, resources: listed, prompts: {}, completions: {} };
  const server = new Server(
    { name: NAME, version: VERSION },
    { capabilities, instructions: live.offering.instructions },
  );
  server.setRequestHandler('tools/list', () => ({
    tools: [...live.offering.tools.values()].map((tool) => tool.definition),
  }));
  server.setRequestHandler('tools/call', async ({ params }, context) => {
    const { tools, engine } = live.offering;
    const tool = tools.get(params.name);
    if (!tool)
      throw new ProtocolError(
        ProtocolErrorCode.InvalidParams,
        `There is no tool "${truncate(params.name, 80)}". ${suggest(params.name, [...tools.keys()], 'tools')}`,
      );
    const started = performance.now();
    const logged = (outcome: string) =>
      host.log.debug(`${params.name}: ${outcome} in ${Math.round(performance.now() - started)} ms`);
    const caller = { ...host.callerOf(context), signal: context.mcpReq.signal, onProgress: progressOf(context) };
    let wasAdmitted = false;
    try {
      const person = personOf(server, context);
      const work = async () => {
        wasAdmitted = true;
        return tool.run(params.arguments, caller, person);
      };
      const result = await (host.around?.(
        { tool: params.name, caller, isAnswer: params.name === 'confirm_operation' && person.answer !== undefined },
        work,
      ) ?? work());
      logged('done');
      return contentOf(result);
    } catch (error) {
      const { code } = toFailure(error);
      if (code === 'internal_error')
        host.log.error(error instanceof Error ? (error.stack ?? error.message) : String(error));
      if (!wasAdmitted && tool.definition.annotations?.openWorldHint) {
        const operation = truncate(asString(params.arguments?.operation) ?? params.name, 300);
        await engine.services.audit?.note({ event: 'refused', caller: caller.id, operation, error: code });
      }
      logged(code);
      return errorContent(error, engine.services.maxResultBytes);
    }
  });
  addResources(server, live);
  addPrompts(server, live);
  return server;
}

/** For a connection that lasts: tells its client when the APIs have been reloaded. */
export function notifyOfChanges(server: Server, live: Live): Server {
  if (!live.canChange) return server;
  server.onclose = live.onChange(
    () => void Promise.allSettled([server.sendToolListChanged(), server.sendResourceListChanged()]),
  );
  return server;
}

function progressOf({ mcpReq }: ServerContext): ((progress: Progress) => void) | undefined {
  const progressToken = mcpReq._meta?.progressToken;
  if (progressToken === undefined) return undefined;
  return ({ done, total, message }) =>
    void mcpReq
      .notify({ method: 'notifications/progress', params: { progressToken, progress: done, total, message } })
      .catch(() => {});
}

function personOf(server: Server, { mcpReq }: ServerContext): Person {
  const elicitation = getOwn(
    getOwn(mcpReq.envelope, CLIENT_CAPABILITIES_META_KEY) ?? server.getClientCapabilities(),
    'elicitation',
  );
  const canBeAsked = isObject(elicitation) && (elicitation.form !== undefined || elicitation.url === undefined);
  const question = asString(mcpReq.requestState());
  if (question === undefined) return { canBeAsked };
  const response = inputResponse(mcpReq.inputResponses, QUESTION_KEY);
  const yes = response.kind === 'elicit' && response.action === 'accept' && response.content?.confirm === true;
  return { canBeAsked, answer: { question, yes } };
}
