import type { Caller } from '../call/context.js';
import type { BatchReply, Reply } from '../call/contract.js';
import { Question } from '../confirm/confirmations.js';
import type { Engine } from './engine.js';

/** Shows a person what would be sent, and gives their answer. */
export type Ask = (question: string) => boolean | Promise<boolean>;

/** Confirms for a face that can ask without a round trip. */
export async function confirmAsking(
  engine: Engine,
  args: unknown,
  caller: Caller,
  ask: Ask | undefined,
): Promise<Reply | BatchReply> {
  let outcome = await engine.confirm(args, caller, { canBeAsked: ask !== undefined });
  while (outcome instanceof Question) {
    const yes = (await ask?.(outcome.text)) === true;
    outcome = await engine.confirm(args, caller, { canBeAsked: true, answer: { question: outcome.id, yes } });
  }
  return outcome;
}
