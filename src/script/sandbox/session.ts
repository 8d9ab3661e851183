import { getErrorMessage } from '../../base/errors.js';
import { asArray, asNumber, asObject, asString, asStrings } from '../../base/json.js';
import { truncate } from '../../base/text.js';
import { type LimitName, SCRIPT_LIMITS } from '../limits.js';
import { decodeBase64Text, encodeBase64Text } from './base64.js';
import { describeSyntaxError, describeThrown, RECURSION_FAILURE } from './describe-thrown.js';
import { GuestError, Interpreter } from './interpreter.js';
import { Markers, StandInMisuse } from './markers.js';
import type { CallAnswer, FromWorker, ScriptCall, ScriptEnding, ScriptFailure } from './messages.js';
import { findScriptPosition, ScriptSource } from './source.js';

const MAX_LOG_LENGTH = 4000;
const MAX_INTERRUPTS = 5;
/** A worker that held more is ended after its script, to give the memory back at once. */
const MAX_REUSABLE_MEMORY_BYTES = 48 * 1024 * 1024;

const MISUSE_HINT =
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the hint shows a template literal.
  'Pass it unchanged to a later write, put it in a text such as `#${made.id}`, or return it. To compute with it, confirm first and run another script.';

/** One script, as its worker thread sees it. It answers the guest code's requests, and decides how the script ends. */
export class Session {
  private interpreter: Interpreter | undefined;
  private readonly source: ScriptSource;
  private readonly markers: Markers;
  private readonly pendingCalls = new Set<number>();
  private readonly logs: string[] = [];
  private logLength = 0;
  private callCount = 0;
  private argumentBytes = 0;
  private computeMs = 0;
  private interruptCount = 0;
  /** When the code that is running now must be stopped. */
  private stopTime = Number.POSITIVE_INFINITY;
  private returned: Extract<ScriptEnding, { value: unknown }> | undefined;
  private failure: ScriptFailure | undefined;
  private hasCallFailed = false;
  private hasEnded = false;

  constructor(
    code: string,
    placeholderPrefix: string,
    private readonly post: (message: FromWorker) => void,
  ) {
    this.source = new ScriptSource(code);
    this.markers = new Markers(placeholderPrefix);
  }

  async start(): Promise<void> {
    this.interpreter = await Interpreter.create(
      (action, json, stack) => this.serve(action, json, stack),
      (isOutOfMemory) => this.shouldStop(isOutOfMemory),
    );
    this.run((interpreter) => interpreter.start(this.source.listReadings()));
  }

  answer(id: number, answer: CallAnswer): void {
    if (this.hasEnded || !this.pendingCalls.delete(id)) return;

    if (answer.kind === 'error') {
      // Nobody is left to see this error. But after an earlier one, it may be the rest of a Promise.all that was caught.
      if (this.returned && !this.hasCallFailed) this.failure ??= { kind: 'call', id };
      this.hasCallFailed = true;
    }
    const json = answer.kind === 'standIn' ? String(answer.write) : answer.json;
    this.run((interpreter) => interpreter.answer(id, answer.kind, json));
  }

  /** Lets the script compute, and ends it if it has nothing more to do. */
  private run(work: (interpreter: Interpreter) => void): void {
    const { interpreter } = this;
    if (!interpreter) return;
    const startTime = performance.now();
    this.stopTime = startTime + SCRIPT_LIMITS.computeSeconds * 1000 - this.computeMs;
    try {
      work(interpreter);
      if (this.returned && this.pendingCalls.size === 0) this.markers.checkAllLeftScript();
    } catch (error) {
      this.fail(this.describeError(error));
    }
    this.computeMs += performance.now() - startTime;

    if (interpreter.isOutOfMemory) this.end({ failure: { kind: 'limit', limit: 'memoryBytes' } });
    else if (this.failure) this.end({ failure: this.failure });
    else if (this.pendingCalls.size === 0) this.end(this.returned ?? { failure: neverSettlesFailure() });
  }

  private shouldStop(isOutOfMemory: boolean): boolean {
    if (isOutOfMemory) this.exceed('memoryBytes');
    if (performance.now() > this.stopTime) this.exceed('computeSeconds');
    if (!this.failure) return false;

    // Inside a promise, an interrupt becomes a rejection, so a loop around it goes on. The main thread then ends this one.
    if (++this.interruptCount === MAX_INTERRUPTS) this.end({ failure: this.failure });
    return true;
  }

  /** The host function. Whatever goes wrong here ends the script, so that the script cannot catch it and go on. */
  private serve(action: string, json: string, stack: string): string {
    const line = findScriptPosition(stack)?.line;
    if (this.failure) {
      this.failure.line ??= line;
      return 'null';
    }
    try {
      return JSON.stringify(this.perform(action, json, stack, line) ?? null);
    } catch (error) {
      this.fail({ line, ...this.describeError(error) });
      return 'null';
    }
  }

  private perform(action: string, json: string, stack: string, line: number | undefined): unknown {
    switch (action) {
      case 'call':
      case 'all':
      case 'kept':
        return this.startCall(action, json, line);
      case 'return':
        return this.keepReturnValue(json);
      case 'unusedField':
        if (this.returned) this.returned.unusedField = { line };
        return undefined;
      case 'throw':
        return this.failWithThrown(JSON.parse(json), stack, line);
      case 'mark':
        return this.createMarker(JSON.parse(json), line);
      case 'misuse':
        throw new StandInMisuse(truncate(String(JSON.parse(json)), 100), line);
      case 'log':
        return this.log(asStrings(JSON.parse(json)).join(' '));
      default:
        return this.convertText(action, String(JSON.parse(json)), line);
    }
  }

  private startCall(name: ScriptCall['name'], json: string, line: number | undefined): number {
    const id = ++this.callCount;
    this.argumentBytes += Buffer.byteLength(json);
    if (id > SCRIPT_LIMITS.calls) this.exceed('calls', line);
    if (this.argumentBytes > SCRIPT_LIMITS.argumentBytes) this.exceed('argumentBytes', line);
    if (this.failure) return id;

    const call = { id, name, line, ...this.markers.toPlaceholders(json, line) };
    this.pendingCalls.add(id);
    this.post({ type: 'call', call });
    return id;
  }

  private keepReturnValue(json: string): void {
    if (Buffer.byteLength(json) > SCRIPT_LIMITS.returnBytes) {
      this.exceed('returnBytes');
      return;
    }
    const hasValue = json !== '';
    const value = this.markers.toPlaceholders(hasValue ? json : 'null');
    this.returned = { value, hasValue, unawaitedCalls: this.pendingCalls.size };
  }

  private failWithThrown(thrown: unknown, stack: string, line: number | undefined): void {
    const { name, message, callId } = asObject(thrown);
    const id = asNumber(callId);
    const text = this.markers.describeIn(String(message));
    if (id !== undefined) this.fail({ kind: 'call', id, line });
    else this.fail(describeThrown({ name: asString(name), message: text, stack }, this.source));
  }

  private createMarker(request: unknown, line: number | undefined): string {
    const { write, path, usage } = asObject(request);
    const knownUsage = usage === 'value' || usage === 'text' ? usage : 'plus';
    return this.markers.create(Number(write), asArray(path).map(String), knownUsage, line);
  }

  private convertText(action: string, text: string, line: number | undefined): unknown {
    this.markers.checkNoneIn(text, line);
    if (action === 'atob') return decodeBase64Text(text);
    return action === 'btoa' ? encodeBase64Text(text) : { value: text };
  }

  private log(text: string): void {
    const line = this.markers.describeIn(text);
    const room = MAX_LOG_LENGTH - this.logLength;
    if (room <= 0) return;

    this.logLength += line.length + 1;
    this.logs.push(truncate(line, room));
    if (this.logLength >= MAX_LOG_LENGTH) this.logs.push('(The rest of the log is left out.)');
  }

  private describeError(error: unknown): ScriptFailure {
    if (error instanceof StandInMisuse)
      return { kind: 'error', message: error.message, hint: MISUSE_HINT, line: error.line };
    if (error instanceof GuestError) {
      const thrown = { name: error.guestName, message: error.message, stack: error.guestStack };
      return (thrown.name === 'SyntaxError' ? describeSyntaxError : describeThrown)(thrown, this.source);
    }
    // QuickJS does not check its stack in every built-in, such as JSON.parse. Node's own check then catches it.
    if (error instanceof RangeError) return { ...RECURSION_FAILURE };
    return { kind: 'error', message: `The script crashed the interpreter: ${getErrorMessage(error)}` };
  }

  private exceed(limit: LimitName, line?: number): void {
    this.fail({ kind: 'limit', limit, line });
  }

  /** The first failure counts. A later one is only its consequence, but it may know the line. */
  private fail(failure: ScriptFailure): void {
    this.failure ??= failure;
    this.failure.line ??= failure.line;
  }

  private end(ending: ScriptEnding): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    const isSmall = (this.interpreter?.memoryBytes ?? 0) <= MAX_REUSABLE_MEMORY_BYTES;
    const isReusable = isSmall && this.interruptCount < MAX_INTERRUPTS;
    this.interpreter = undefined;
    this.post({ type: 'end', ending, logs: this.logs, isReusable });
  }
}

function neverSettlesFailure(): ScriptFailure {
  return {
    kind: 'error',
    message: 'The script waits for a promise that can never settle.',
    hint: 'Only call, all and kept can be waited for. There are no timers.',
  };
}
