import { isObject, jsonByteLength } from '../base/json.js';
import { cutToFit } from './fit.js';
import { unpack } from './json-text.js';
import { defineTask } from './tasks.js';

/** The fields in which APIs put an error's message, the most telling first. */
const MESSAGE_KEYS = [
  'message',
  'Message',
  'error_description',
  'errorMessage',
  'errorMessages',
  'detail',
  'error',
  'errors',
  'title',
  'description',
  'reason',
];
const MAX_MESSAGE_DEPTH = 4;
const MAX_BODY_BYTES = 2000;

/** What an error shows of the API's response. */
export interface ErrorBody {
  apiMessage?: string;
  /** The start of a JSON body that says more than its message. */
  shownJson?: unknown;
}

export const ERROR_BODY_TASK = defineTask('read error', (packed: unknown): ErrorBody => {
  const data = unpack(packed);
  const apiMessage = findMessageInJson(data, 0);
  const saysMore = jsonByteLength(data) > jsonByteLength({ message: apiMessage ?? '' });
  return { apiMessage, shownJson: saysMore ? cutToFit(data, MAX_BODY_BYTES).data : undefined };
});

function findMessageInJson(value: unknown, depth: number): string | undefined {
  if (typeof value === 'string') return value.trim() || undefined;
  if (depth >= MAX_MESSAGE_DEPTH) return undefined;
  if (Array.isArray(value)) return findMessageInJson(value[0], depth + 1);
  if (!isObject(value)) return undefined;
  return MESSAGE_KEYS.map((key) => findMessageInJson(value[key], depth + 1)).find(Boolean);
}
