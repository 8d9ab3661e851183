import { type CallToolResult, type InputRequiredResult, inputRequired } from '@modelcontextprotocol/server';
import { type Failure, toFailure } from '../base/errors.js';
import { stringifyExact } from '../base/exact-json.js';
import { jsonByteLength } from '../base/json.js';
import { ATTACHMENT, type Reply } from '../call/contract.js';
import { Question } from '../confirm/confirmations.js';
import { cutToFit } from '../reply/fit.js';

export const QUESTION_KEY = 'confirm';

/** One text block of compact JSON. No structuredContent: some clients then drop the text, and others show both. */
export function contentOf(result: object): CallToolResult | InputRequiredResult {
  if (result instanceof Question) {
    const requestedSchema = {
      type: 'object' as const,
      properties: { confirm: { type: 'boolean' as const, title: 'Yes, send it' } },
      required: ['confirm'],
    };
    return inputRequired({
      inputRequests: { [QUESTION_KEY]: inputRequired.elicit({ message: result.text, requestedSchema }) },
      requestState: result.id,
    });
  }
  const media = (result as Partial<Reply>)[ATTACHMENT];
  const block = media && {
    type: media.type.startsWith('image/') ? ('image' as const) : ('audio' as const),
    data: media.bytes.toString('base64'),
    mimeType: media.type,
  };
  return { content: [{ type: 'text', text: stringifyExact(result) }, ...(block ? [block] : [])] };
}

export function errorContent(error: unknown, mostBytes: number): CallToolResult {
  const failure: Failure = toFailure(error);
  const fitted = jsonByteLength({ error: failure }) <= mostBytes ? failure : cutToFit(failure, mostBytes - 16).data;
  return { content: [{ type: 'text', text: JSON.stringify({ error: fitted }) }], isError: true };
}
