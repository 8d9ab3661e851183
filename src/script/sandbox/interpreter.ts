import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSHandle,
  type QuickJSSyncVariant,
} from 'quickjs-emscripten-core';
import { once } from '../../base/collections.js';
import { asObject } from '../../base/json.js';
import { SCRIPT_LIMITS } from '../limits.js';
import { createGuestStandIns, type HostFunction, installGuestGlobals } from './guest.js';
import { SCRIPT_FILE } from './source.js';

const QUICKJS_BUILD = '@jitl/quickjs-wasmfile-release-sync';
const PAGE_BYTES = 64 * 1024;
/** This build of QuickJS does not start with less. */
const INITIAL_MEMORY_BYTES = 16 * 1024 * 1024;
/** About 6,000 nested calls. */
const MAX_STACK_BYTES = 1024 * 1024;

const loadQuickJs = once(() => {
  const require = createRequire(import.meta.url);
  const variant: QuickJSSyncVariant = require(QUICKJS_BUILD).default;
  return { variant, wasmModule: new WebAssembly.Module(readFileSync(require.resolve(`${QUICKJS_BUILD}/wasm`))) };
});

/** An exception that no code in the sandbox caught. */
export class GuestError extends Error {
  constructor(
    readonly guestName: string,
    message: string,
    readonly guestStack: string,
  ) {
    super(message);
  }
}

/**
 * One instance of QuickJS, with a WebAssembly memory of its own, for one script.
 * It is never disposed of. Nothing is shared, so the garbage collector takes all of it at once.
 */
export class Interpreter {
  private readonly guest: QuickJSHandle;

  private constructor(
    private readonly context: QuickJSContext,
    private readonly memory: { getBytes(): number; isFull: boolean },
    host: HostFunction,
  ) {
    const hostFunction = context.newFunction('host', (...handles) => {
      const [action = '', json = '', stack = ''] = handles.map((handle) => context.getString(handle));
      return context.newString(host(action, json, stack));
    });
    const source = `(host) => (${installGuestGlobals})(host, (${createGuestStandIns})(host))`;
    const install = this.unwrap(context.evalCode(source, 'globals.js', { type: 'global' }));
    this.guest = this.unwrap(context.callFunction(install, context.undefined, hostFunction));
  }

  /** `shouldStop` is called often while code runs. If it returns true, the code ends with an error it cannot catch. */
  static async create(host: HostFunction, shouldStop: (isOutOfMemory: boolean) => boolean): Promise<Interpreter> {
    // QuickJS's own memory limit does not hold in WebAssembly. The maximum of the memory does.
    const wasmMemory = new WebAssembly.Memory({
      initial: INITIAL_MEMORY_BYTES / PAGE_BYTES,
      maximum: SCRIPT_LIMITS.memoryBytes / PAGE_BYTES,
    });
    const memory = { getBytes: () => wasmMemory.buffer.byteLength, isFull: false };
    const grow = wasmMemory.grow.bind(wasmMemory);
    // Out of memory, QuickJS may not even manage to make its error. A failed `grow` is the reliable sign.
    wasmMemory.grow = (pages) => {
      memory.isFull = true;
      const oldPages = grow(pages);
      memory.isFull = false;
      return oldPages;
    };

    const { variant, wasmModule } = loadQuickJs();
    const quickJs = await newQuickJSWASMModuleFromVariant(newVariant(variant, { wasmMemory, wasmModule }));
    const runtime = quickJs.newRuntime();
    runtime.setMaxStackSize(MAX_STACK_BYTES);
    runtime.setInterruptHandler(() => shouldStop(memory.isFull));
    return new Interpreter(runtime.newContext(), memory, host);
  }

  get isOutOfMemory(): boolean {
    return this.memory.isFull;
  }

  get memoryBytes(): number {
    return this.memory.getBytes();
  }

  /** Runs the first source that compiles, until it waits for a call or ends. */
  start(sources: string[]): void {
    const results = sources.map((source) => this.context.evalCode(source, SCRIPT_FILE, { type: 'global' }));
    const result = results.find(({ error }) => !error) ?? results.at(-1);
    if (result) this.callGuest('run', [this.unwrap(result)]);
  }

  /** Settles a call, and runs the script until it waits again or ends. */
  answer(id: number, kind: string, json: string): void {
    const { context } = this;
    this.callGuest('answer', [context.newNumber(id), context.newString(kind), context.newString(json)]);
  }

  private callGuest(method: string, args: QuickJSHandle[]): void {
    // If an argument could not be allocated, the instance is damaged and must not run again.
    if (this.isOutOfMemory) throw new Error('out of memory');

    this.unwrap(this.context.callMethod(this.guest, method, args));
    for (const handle of args) handle.dispose();
    this.unwrap(this.context.runtime.executePendingJobs());
  }

  private unwrap<Value>(result: { value: Value; error?: undefined } | { error: QuickJSHandle }): Value {
    if (!result.error) return result.value;
    const { name = 'Error', message = '', stack = '' } = asObject(this.context.dump(result.error));
    throw new GuestError(String(name), String(message), String(stack));
  }
}
