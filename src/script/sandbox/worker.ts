// A sandbox's worker thread. It runs one script at a time, each in a new instance of QuickJS.

import { parentPort } from 'node:worker_threads';
import type { ToWorker } from './messages.js';
import { Session } from './session.js';

let session: Session | undefined;

parentPort?.on('message', async (message: ToWorker) => {
  if (message.type === 'answer') {
    session?.answer(message.id, message.answer);
    return;
  }
  session = new Session(message.code, message.placeholderPrefix, (reply) => parentPort?.postMessage(reply));
  await session.start();
});
