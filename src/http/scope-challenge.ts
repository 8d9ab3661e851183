// MCP authorization, "Runtime Insufficient Scope Errors": a call that needs a missing scope gets HTTP 403, so that its
// client can ask for that scope and call again. Only the engine knows whether a call writes, and for a script it knows
// that only while the script runs. So the call is handled as usual, and its response is replaced if it was refused.

import { getAtPath, getOwn } from '../base/json.js';

/** The JSON of a message in an event stream. */
const EVENT_DATA = /^data: ?(.*)$/m;

/** True if a response starts with the tool error `forbidden`. It waits for the first message, and does not use it up. */
export async function isWriteRefusal(requestBody: unknown, response: Response, signal: AbortSignal): Promise<boolean> {
  if (getOwn(requestBody, 'method') !== 'tools/call' || response.status !== 200 || signal.aborted) return false;

  const reader = response.clone().body?.getReader();
  if (!reader) return false;

  // The promise of `cancel` resolves only when the original has ended too, so it must not be awaited.
  const stopReading = () => void reader.cancel().catch(() => {});
  signal.addEventListener('abort', stopReading);
  try {
    const { value } = await reader.read();
    return getToolErrorCode(new TextDecoder().decode(value)) === 'forbidden';
  } finally {
    signal.removeEventListener('abort', stopReading);
    stopReading();
  }
}

function getToolErrorCode(chunk: string): unknown {
  try {
    const result = getOwn(JSON.parse(EVENT_DATA.exec(chunk)?.[1] ?? chunk), 'result');
    if (getOwn(result, 'isError') !== true) return undefined;
    return getAtPath(JSON.parse(String(getAtPath(result, ['content', '0', 'text']))), ['error', 'code']);
  } catch {
    // The chunk is something else, such as a comment that keeps the connection open.
    return undefined;
  }
}
