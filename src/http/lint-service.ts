import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { type Failure, getErrorCode, getErrorMessage } from '../base/errors.js';
import { getOwn, isObject } from '../base/json.js';
import type { Log } from '../base/log.js';
import { VERSION } from '../base/product.js';
import type { LinterOptions, LintResult } from '../lint/types.js';
import { Admission, checkAdmission, isAuthenticated } from './admission.js';
import { HostCheck } from './hosts.js';
import type { HttpOptions } from './options.js';
import { listen, Refusal, readAddress, readJson, requireMethod, sendJson } from './wire.js';

const MOST_BODY_BYTES = 32 * 1024 * 1024;
const DEFAULT_SECONDS = 60;
const UPLOAD_MILLISECONDS = 60_000;
const HEAP_MEGABYTES = 1024;
const MOST_AT_ONCE = Math.min(4, availableParallelism());
const MOST_WAITING = 16;

export interface LintServiceOptions extends HttpOptions {
  ruleset?: string;
  timeout?: number;
  /** Findings at or above this make a spec invalid. */
  failSeverity: number;
}

/** A worker for each spec: it can be stopped, its memory is bounded, and whatever Spectral keeps goes with it. */
function lintInWorker(
  text: string,
  options: LinterOptions,
  seconds: number,
  response: ServerResponse,
): Promise<LintResult | { error: Failure }> {
  return new Promise((resolve, reject) => {
    const worker = new Worker(new URL('./lint-worker.js', import.meta.url), {
      workerData: { bytes: Buffer.from(text), options },
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
    });
    const timer = setTimeout(
      () => reject(new Refusal(422, `Linting this spec takes more than ${seconds} s. Use the lint command for it.`)),
      seconds * 1000,
    );
    response.once('close', () => {
      clearTimeout(timer);
      worker.terminate().finally(() => reject(new Refusal(400, 'The caller left.')));
    });
    worker.once('message', resolve);
    worker.once('error', (error) =>
      reject(
        getErrorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY'
          ? new Refusal(422, `Linting this spec takes more than ${HEAP_MEGABYTES} MB. Use the lint command for it.`)
          : error,
      ),
    );
  });
}

/** Lets a few requests in at a time, until each one's response has ended. */
class Turns {
  private readonly line: (() => void)[] = [];
  private admitted = 0;

  /** Bounds the bodies in memory. One that is slow to arrive holds up nobody, since it has no turn yet. */
  admit(response: ServerResponse): void {
    if (this.admitted >= MOST_AT_ONCE + MOST_WAITING)
      throw new Refusal(503, 'Too many specs are waiting. Try again soon.', { 'retry-after': '5' });
    this.admitted++;
    response.once('close', () => this.admitted--);
  }

  take(response: ServerResponse): Promise<void> {
    if (response.destroyed) throw new Refusal(400, 'The caller left.');
    return new Promise((start) => {
      if (this.line.push(start) <= MOST_AT_ONCE) start();
      response.once('close', () => {
        this.line.splice(this.line.indexOf(start), 1);
        this.line[MOST_AT_ONCE - 1]?.();
      });
    });
  }
}

export async function serveLint(options: LintServiceOptions, log: Log): Promise<void> {
  const { ruleset, timeout = DEFAULT_SECONDS, maxBodyBytes = MOST_BODY_BYTES, failSeverity } = options;
  const address = readAddress(options.http ?? '');
  checkAdmission(options, address, log);
  const server = createServer({ requestTimeout: UPLOAD_MILLISECONDS });
  const origin = await listen(server, address);
  const [hosts, admission, turns] = [
    HostCheck.of(options, address, isAuthenticated(options)),
    new Admission(options, origin, log),
    new Turns(),
  ];

  const answer = async (request: IncomingMessage, response: ServerResponse) => {
    const [path] = (request.url ?? '').split('?');
    if (path === '/health') return sendJson(response, 200, { status: 'ok', version: VERSION });
    hosts.check(request);
    if (path !== '/lint' && path !== '/validate')
      throw new Refusal(404, 'There are POST /lint, POST /validate and GET /health.');
    requireMethod(request, 'POST');
    await admission.callerOf(request);
    turns.admit(response);
    const spec = getOwn(await readJson(request, maxBodyBytes), 'openapi_spec');
    if (typeof spec !== 'string' && !isObject(spec))
      throw new Refusal(400, 'The body must be {"openapi_spec": "..."}, with the text of a spec.');
    await turns.take(response);
    const result = await lintInWorker(
      typeof spec === 'string' ? spec : JSON.stringify(spec, null, 2),
      { ruleset, quick: path === '/validate' },
      timeout,
      response,
    );
    if ('error' in result) sendJson(response, result.error.code === 'invalid_spec' ? 422 : 500, result);
    else
      sendJson(response, 200, { valid: result.findings.every(({ severity }) => severity > failSeverity), ...result });
  };
  server.on('request', (request, response) =>
    answer(request, response).catch((error) => {
      if (!(error instanceof Refusal)) log.error(getErrorMessage(error));
      const { status, message, headers } = error instanceof Refusal ? error : new Refusal(500, 'The server failed.');
      sendJson(response, status, { error: { code: status >= 500 ? 'unavailable' : 'refused', message } }, headers);
    }),
  );
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => server.close());
  log.info(`Listening on ${origin}/lint and ${origin}/validate`);
}
