import pLimit, { type LimitFunction } from 'p-limit';

/** One is worked on while the next is loaded. */
const READS_PER_CALLER = 2;

const linesByCaller = new Map<string, { limit: LimitFunction; length: number }>();

/**
 * Runs a read of kept data when it is the caller's turn. Each read from Redis is a copy of the data, so reads that
 * loaded it first and then waited for a worker could fill the heap.
 */
export async function takeReadTurn<Result>(callerId: string, read: () => Promise<Result>): Promise<Result> {
  const line = linesByCaller.get(callerId) ?? { limit: pLimit(READS_PER_CALLER), length: 0 };
  linesByCaller.set(callerId, line);
  line.length++;
  try {
    return await line.limit(read);
  } finally {
    line.length--;
    if (line.length === 0) linesByCaller.delete(callerId);
  }
}
