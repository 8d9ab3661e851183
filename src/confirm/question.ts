import type { MaskedRequest } from '../auth/api-auth.js';
import { escapeControlCharacters, formatCount, truncate } from '../base/text.js';
import type { JobRequests } from '../call/job.js';
import { createPreview } from './preview.js';

const MAX_QUESTION_BYTES = 6000;
const MAX_TITLE_LENGTH = 60;
/** A masked credential, such as `***` or `Bearer ***`. */
const MASKED_VALUE = /^(?:\w+ )?\*\*\*$/;
/** These headers say nothing about what a write does. */
const ROUTINE_HEADER = /^(?:accept|content-type|(?:x-)?idempotency-?key)$/;

/** A question for the person. Whoever gets it must show the text, and then confirm again with the id and the answer. */
export class Question {
  constructor(
    readonly id: string,
    readonly text: string,
  ) {}
}

/** Shows a question to a person, and returns true for a yes. */
export type Ask = (question: string) => boolean | Promise<boolean>;

/** What is known about the person behind a caller. */
export interface Person {
  canBeAsked: boolean;
  /** The answer to an earlier `Question`. */
  answer?: { questionId: string; isYes: boolean };
}

/** The text that asks a person to approve a job. It shows each method, URL and body. */
export function formatQuestion(job: JobRequests, apiTitle: string): string {
  const preview = createPreview(job, MAX_QUESTION_BYTES);
  const title = truncate(apiTitle.replace(/\s+/g, ' '), MAX_TITLE_LENGTH);

  const paragraphs: string[] = [];
  if ('request' in preview) {
    paragraphs.push(`Send this request to ${title}?`, listRequestParts(preview.request, 2).join('\n'));
  } else {
    const lines = preview.requests.map((request, index) => `${index + 1}. ${listRequestParts(request, 0).join(' ')}`);
    paragraphs.push(`Send ${formatCount(preview.count, 'request')} to ${title}?`, lines.join('\n'));
  }
  if (preview.note) paragraphs.push(preview.note);
  return escapeControlCharacters(paragraphs.join('\n\n'));
}

function listRequestParts({ method, url, headers, body }: MaskedRequest, jsonIndent: number): string[] {
  const parts = [`${method} ${url}`];
  for (const [name, value] of Object.entries(headers)) {
    if (!ROUTINE_HEADER.test(name) && !MASKED_VALUE.test(value)) parts.push(`${name}: ${value}`);
  }
  // Even a text body is written as JSON, so that its line breaks cannot imitate lines of the question.
  if (body !== undefined) parts.push(JSON.stringify(body, null, jsonIndent));
  return parts;
}
