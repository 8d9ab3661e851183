import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { toFailure } from '../base/errors.js';

/** Counts only: no label names a caller or holds an argument, so they need no authentication. */
export class Metrics {
  readonly registry = new Registry();
  private readonly named = (name: string, help: string) => ({
    name: `openapi_scout_${name}`,
    help,
    registers: [this.registry],
  });
  readonly requests = new Counter({
    ...this.named('http_requests_total', 'Requests to this server'),
    labelNames: ['status'],
  });
  readonly upstreamRequests = new Counter(this.named('upstream_requests_total', 'Requests to the APIs'));
  private readonly calls = new Counter({
    ...this.named('tool_calls_total', 'Tool calls'),
    labelNames: ['tool', 'outcome'],
  });
  private readonly seconds = new Histogram({
    ...this.named('tool_call_seconds', 'How long tool calls took'),
    labelNames: ['tool'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2, 10, 50],
  });

  constructor(countSessions: () => number) {
    collectDefaultMetrics({ register: this.registry });
    const sessions: Gauge = new Gauge({
      ...this.named('sessions', 'Open sessions'),
      collect: () => sessions.set(countSessions()),
    });
  }

  async measure<Result>(tool: string, work: () => Promise<Result>): Promise<Result> {
    const stop = this.seconds.startTimer({ tool });
    try {
      const result = await work();
      this.calls.inc({ tool, outcome: 'ok' });
      return result;
    } catch (error) {
      this.calls.inc({ tool, outcome: toFailure(error).code });
      throw error;
    } finally {
      stop();
    }
  }
}
