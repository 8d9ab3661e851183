import type { ShownRequest } from '../auth/api-auth.js';
import { MASK } from '../auth/secrets.js';
import type { Deadline } from '../base/deadline.js';
import { ScoutError, toFailure } from '../base/errors.js';
import { createRandomId, sha256 } from '../base/hash.js';
import { formatCount } from '../base/text.js';
import { fetchPages } from '../paging/fetch-pages.js';
import type { Step } from '../paging/page.js';
import { bodyOf } from '../reply/body.js';
import { type Content, decodeReply, usefulHeaders } from '../reply/decode.js';
import type { Results } from '../reply/results.js';
import { type AuditEvent, type ConfirmedBy, loggedUrl } from '../store/audit-log.js';
import { type Answer, send } from '../upstream/send.js';
import { isSuccess, stopped } from '../upstream/wire.js';
import { apiError, saysItFailed } from './api-error.js';
import type { Caller, Services } from './context.js';
import type { Reply } from './contract.js';
import type { Prepared } from './prepare.js';

/** One tool call that is under way. */
export interface Run {
  services: Services;
  caller: Caller;
  results: Results;
  deadline: Deadline;
  /** Set once its writes may be sent. */
  confirmed?: ConfirmedBy;
}

export interface Exchanged {
  /** Whole: neither selected nor cut. */
  reply: Reply;
  /** All the headers of the last page. */
  headers: Record<string, string>;
  next?: Step;
}

export interface ExchangeOptions {
  pages?: number;
  via?: Step;
  onPage?: (count: number) => void;
  /** Lets a failing status through as a reply, for a workflow step that expects one. */
  accepts?: (status: number, headers: Record<string, string>, data: unknown) => boolean;
}

/** Adds the key under which the API applies a write only once. The same seed gives the same key. */
export function withIdempotencyKey(prepared: Prepared, seed: string): Prepared {
  const { request, operation } = prepared;
  if (!operation.idempotencyHeader) return prepared;
  const key = sha256(seed).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
  return { ...prepared, request: { ...request, headers: { [operation.idempotencyHeader]: key, ...request.headers } } };
}

export function shown({ api, operation, request }: Prepared, caller: Caller): ShownRequest {
  return api.upstream.show(request, operation, api.upstream.forwardedOf(caller.headers));
}

/** The only way to the network: sends one prepared call, with its pages, and keeps the audit log. */
export async function exchange(prepared: Prepared, run: Run, options: ExchangeOptions = {}): Promise<Exchanged> {
  const { api, operation } = prepared;
  const { audit, maxResponseBytes } = run.services;
  if (operation.mutating && !run.confirmed) throw new Error('A write reached the network without confirmation.');
  const { method, url } = audit ? shown(prepared, run.caller) : { method: '', url: '' };
  const event: AuditEvent = {
    event: operation.mutating ? 'write' : 'read',
    caller: run.caller.id,
    operation: api.catalog.qualify(operation.id),
    method,
    url: loggedUrl(url, operation, api.catalog.spec),
    ...(operation.mutating && { call: createRandomId('call'), confirmed: run.confirmed }),
  };
  if (operation.mutating) await audit?.require({ ...event, event: 'sending' });
  const started = performance.now();
  const logged = (outcome: Partial<AuditEvent>) =>
    audit?.note({ ...event, ...outcome, duration_ms: Math.round(performance.now() - started) });
  try {
    const fetch = (page: Prepared) => fetchOne(page, run, options.accepts);
    const { answer, content, pages, next, note } = await fetchPages(prepared, {
      ...options,
      most: options.pages ?? 1,
      mostBytes: maxResponseBytes,
      fetch,
    });
    await logged({ status: answer.status, ...(pages > 1 && { pages }) });
    const headers = usefulHeaders(answer, operation.method);
    const { note: own, ...body } = await bodyOf(content, answer, operation, run.services.files, run.results);
    const notes = [
      operation.mutating ? undefined : prepared.note,
      answer.cut && cutNote(answer, run),
      own,
      maskNote(answer, content),
      note,
    ]
      .filter(Boolean)
      .join(' ');
    return {
      reply: { status: answer.status, ...body, ...(headers && { headers }), ...(notes && { note: notes }) },
      headers: answer.maskedHeaders,
      next,
    };
  } catch (error) {
    const { code, details } = toFailure(error);
    await logged({ error: code, ...(typeof details?.status === 'number' && { status: details.status }) });
    throw error;
  }
}

async function fetchOne(prepared: Prepared, { caller, deadline, services }: Run, accepts?: ExchangeOptions['accepts']) {
  const { api, operation, request } = prepared;
  const forwarded = api.upstream.forwardedOf(caller.headers);
  const answer = await send(api.upstream, request, {
    operation,
    deadline,
    forwarded,
    mostBytes: services.maxResponseBytes,
    hasIdempotencyKey:
      operation.idempotencyHeader !== undefined && Boolean(request.headers[operation.idempotencyHeader]),
    admit: async () => caller.admit?.(),
    checkTarget: (url) => api.checkTarget(operation, url),
  });
  const { status, cut } = answer;
  const content = decodeReply(answer);
  // After a write, these say that it is done and where to look.
  const isDone = isSuccess(status) || status === 304 || (operation.mutating && (status === 302 || status === 303));
  if (
    !isDone &&
    (answer.inDoubt || !accepts?.(status, answer.maskedHeaders, 'data' in content ? content.data : undefined))
  )
    throw apiError(prepared, answer, content, forwarded);
  if (isSuccess(status) && saysItFailed(content)) throw apiError(prepared, answer, content, forwarded);
  if (!cut || operation.mutating) return { answer, content };
  // The start of a stream or a text is of use. The start of a JSON document or a file is not.
  const isUsable =
    content.kind === 'json'
      ? cut === 'time'
      : content.kind === 'text' && !/^\s*[[{][^\n]*$|^\s*[[{]\s*\n/.test(content.data.slice(0, 100_000));
  if (isUsable && !deadline.isCancelled) return { answer, content };
  if (cut === 'time') throw stopped(deadline);
  if (cut === 'garbled')
    throw new ScoutError(
      'upstream_error',
      'The reply is not compressed in the way that its Content-Encoding says.',
      'Ask the user to add --header "Accept-Encoding: identity".',
    );
  if (cut === 'dropped')
    throw new ScoutError('unreachable', 'The connection was lost in the middle of the reply.', 'Try again.');
  throw new ScoutError(
    'too_large',
    `The reply is larger than ${formatCount(services.maxResponseBytes, 'byte')}.`,
    'Ask for less at once, or ask the user to raise --max-response-bytes.',
  );
}

/** A password that is a common word is masked in ordinary data too, where a count or filter would go wrong unnoticed. */
function maskNote({ secrets }: Answer, content: Content): string | undefined {
  return secrets.hasWord && 'data' in content && JSON.stringify(content.data).includes(MASK)
    ? `${MASK} may stand for ordinary text that equals a configured secret.`
    : undefined;
}

function cutNote({ cut }: Answer, { services, deadline }: Run): string {
  const reasons = {
    size: `was stopped at ${formatCount(services.maxResponseBytes, 'byte')}`,
    time: `was still coming after ${deadline.seconds} s`,
    dropped: 'broke off',
    garbled: 'could not be decompressed',
  };
  return `The reply ${reasons[cut ?? 'dropped']}, so data is only its start.`;
}
