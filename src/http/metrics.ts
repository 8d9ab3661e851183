import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { toFailure } from '../base/errors.js';

const DURATION_BUCKETS_SECONDS = [0.005, 0.025, 0.1, 0.5, 2, 10, 50];

/** The Prometheus metrics. No label names a caller or holds an argument, so `/metrics` needs no authentication. */
export class Metrics {
  private readonly registry = new Registry();

  private readonly httpRequests = new Counter({
    name: 'openapi_scout_http_requests_total',
    help: 'Requests to this server',
    labelNames: ['status'],
    registers: [this.registry],
  });
  private readonly upstreamRequests = new Counter({
    name: 'openapi_scout_upstream_requests_total',
    help: 'Requests to the APIs',
    registers: [this.registry],
  });
  private readonly toolCalls = new Counter({
    name: 'openapi_scout_tool_calls_total',
    help: 'Tool calls',
    labelNames: ['tool', 'outcome'],
    registers: [this.registry],
  });
  private readonly toolCallSeconds = new Histogram({
    name: 'openapi_scout_tool_call_seconds',
    help: 'How long tool calls took',
    labelNames: ['tool'],
    buckets: DURATION_BUCKETS_SECONDS,
    registers: [this.registry],
  });

  constructor(getSessionCount: () => number) {
    collectDefaultMetrics({ register: this.registry });

    const sessions: Gauge = new Gauge({
      name: 'openapi_scout_sessions',
      help: 'Open sessions',
      collect: () => sessions.set(getSessionCount()),
      registers: [this.registry],
    });
  }

  get contentType(): string {
    return this.registry.contentType;
  }

  /** Returns all metrics in the text format of Prometheus. */
  format(): Promise<string> {
    return this.registry.metrics();
  }

  countHttpRequest(status: number): void {
    this.httpRequests.inc({ status });
  }

  countUpstreamRequest(): void {
    this.upstreamRequests.inc();
  }

  /** Runs a tool call, and records its duration and its outcome, which is `ok` or an error code. */
  async measureToolCall<Result>(tool: string, run: () => Promise<Result>): Promise<Result> {
    const stopTimer = this.toolCallSeconds.startTimer({ tool });
    try {
      const result = await run();
      this.toolCalls.inc({ tool, outcome: 'ok' });
      return result;
    } catch (error) {
      this.toolCalls.inc({ tool, outcome: toFailure(error).code });
      throw error;
    } finally {
      stopTimer();
    }
  }
}
