import type { ShownRequest } from '../auth/api-auth.js';
import { findLargestFitting } from '../base/collections.js';
import { jsonByteLength } from '../base/json.js';
import { escapeControlCharacters, formatCount, truncate } from '../base/text.js';
import type { Preview } from '../call/contract.js';
import type { Job } from '../call/job.js';
import { cutToFit } from '../reply/fit.js';

/** For a token, its expiry and the notes. */
const FRAME_BYTES = 700;
const QUESTION_BYTES = 6000;
const LEAST_BODY_BYTES = 200;

type Request = Job['requests'][number];

function fitRequest(request: Request, bytes: number): { request: Request; missing: string } {
  if (jsonByteLength(request) <= bytes) return { request, missing: '' };
  const url = truncate(request.url, Math.floor(bytes / 3));
  const headers = jsonByteLength(request.headers) <= bytes / 3 ? request.headers : {};
  const { data, missing } = cutToFit(request.body, bytes - jsonByteLength({ ...request, url, headers, body: 0 }));
  return {
    request: { ...request, url, headers, body: data },
    missing: missing ? `Of the body: ${missing}` : 'The request is shown in part.',
  };
}

/** What a job would send, within a size. Of many requests, more targets matter more than whole bodies. */
export function previewOf({ requests, isSingle, note }: Job, limit: number): Preview {
  const room = limit - FRAME_BYTES;
  const noted = (missing: string) => {
    const text = [truncate(note ?? '', 300), missing && `${missing} All of it will be sent.`].filter(Boolean).join(' ');
    return text ? { note: text } : {};
  };
  const [first] = requests;
  if (isSingle && first) {
    const { request, missing } = fitRequest(first, room);
    return { request, ...noted(missing) };
  }
  if (jsonByteLength(requests) <= room) return { count: requests.length, requests, ...noted('') };
  const share = Math.max(
    room / requests.length - 1,
    Math.min(room / 2, jsonByteLength({ ...first, body: 0 }) * 1.5 + LEAST_BODY_BYTES),
  );
  const fitted = requests.map((request) => fitRequest(request, share));
  const count = findLargestFitting(
    requests.length,
    (candidate) => jsonByteLength(fitted.slice(0, candidate).map(({ request }) => request)) <= room,
  );
  const kept = fitted.slice(0, count);
  const missing = [
    count < requests.length && `${formatCount(requests.length - count, 'request')} left out.`,
    kept.some((part) => part.missing) && 'Some are shown in part.',
  ];
  return {
    count: requests.length,
    requests: kept.map(({ request }) => request),
    ...(count < requests.length && { omitted: requests.length - count }),
    ...noted(missing.filter(Boolean).join(' ')),
  };
}

const ONLY_MASK = /^(?:\w+ )?\*\*\*$/;
const ROUTINE_HEADER = /^(?:accept|content-type|(?:x-)?idempotency-?key)$/;

function requestText({ method, url, headers, body }: ShownRequest, indent: number): string {
  const told = Object.entries(headers).filter(([name, value]) => !ROUTINE_HEADER.test(name) && !ONLY_MASK.test(value));
  // As JSON, a body's own line breaks cannot pass for lines of the question.
  const lines = [
    `${method} ${url}`,
    ...told.map(([name, value]) => `${name}: ${value}`),
    ...(body === undefined ? [] : [JSON.stringify(body, null, indent)]),
  ];
  return lines.join(indent > 0 ? '\n' : ' ');
}

/** What the person is asked: the method, URL and body, as plain text. */
export function questionOf(job: Job, title: string): string {
  const preview = previewOf(job, QUESTION_BYTES);
  const api = truncate(title.replace(/\s+/g, ' '), 60);
  const lines =
    'request' in preview
      ? [`Send this request to ${api}?`, requestText(preview.request, 2)]
      : [
          `Send ${formatCount(preview.count, 'request')} to ${api}?`,
          preview.requests.map((request, index) => `${index + 1}. ${requestText(request, 0)}`).join('\n'),
        ];
  return escapeControlCharacters([...lines, ...(preview.note ? [preview.note] : [])].join('\n\n'));
}
