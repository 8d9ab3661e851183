// The code that runs inside QuickJS, before the script. Each exported function is sent there as its source text, so it
// must not use anything from outside itself except the standard globals.
//
// Nothing here is a security boundary. A script can replace the built-ins that this code uses, but that harms only
// its own run: the other side checks all that it gets.

/** The only way out of the sandbox. It takes and returns text, and `stack` tells which line of the script is running. */
export type HostFunction = (action: string, json: string, stack: string) => string;

export interface GuestStandIns {
  create(write: number): unknown;
  /** Like JSON.stringify, but it knows stand-ins, and loses no value in silence. */
  serialize(value: unknown, purpose: 'arguments' | 'result'): string;
  /** Tells the other side of a field that the script took and never passed on. */
  reportUnusedField(): void;
}

export interface GuestRuntime {
  run(script: () => Promise<unknown>): void;
  answer(id: number, kind: string, json: string): void;
}

/** A stand-in is a Proxy that records the path into it. As text, it is a marker that the other side can find. */
export function createGuestStandIns(host: HostFunction): GuestStandIns {
  const targets = new WeakMap<object, { write: number; path: string[] }>();
  // No trap sees `if (made.ok)` or `made.id === 1`. The only sign of them is a field that goes nowhere.
  const stacksByUnusedField = new Map<unknown, string>();
  let isSerializing = false;

  const ask = (action: string, value: unknown) => host(action, JSON.stringify(value), new Error().stack ?? '');
  const mark = (write: number, path: string[], usage: string) => JSON.parse(ask('mark', { write, path, usage }));
  const refuse = (misuse: string): never => {
    ask('misuse', misuse);
    throw new TypeError("A write's result cannot be read.");
  };

  function create(write: number, path: string[] = []): unknown {
    const toPrimitive = (hint: string) => {
      if (hint === 'number') refuse('used in arithmetic or a comparison');
      stacksByUnusedField.delete(standIn);
      // With the hint "default", the operator is + or ==. The other side tells a sum from a joined text.
      return mark(write, path, hint === 'string' ? 'text' : 'plus');
    };
    // The target is a function, so that a method call such as `made.sha.slice(0, 7)` reaches the `apply` trap.
    const standIn: object = new Proxy(() => {}, {
      get(_target, key) {
        if (key === Symbol.toPrimitive) return toPrimitive;
        if (key === Symbol.iterator) refuse('iterated');
        // `await` looks for `then`.
        if (typeof key === 'symbol' || key === 'then') return undefined;
        if (key === 'toJSON') return isSerializing ? undefined : refuse('passed to JSON.stringify');
        if (key === 'toString') return () => toPrimitive('string');
        stacksByUnusedField.delete(standIn);
        return create(write, [...path, key]);
      },
      apply: () => refuse(`used with the method ${path.at(-1)}()`),
      has: () => refuse('read'),
      ownKeys: () => refuse('spread or read'),
      set: () => refuse('changed'),
    });
    targets.set(standIn, { write, path });
    if (path.length > 0) stacksByUnusedField.set(standIn, new Error().stack ?? '');
    return standIn;
  }

  function toJsonValue(value: unknown, purpose: string): unknown {
    const target = typeof value === 'function' ? targets.get(value) : undefined;
    if (target) {
      stacksByUnusedField.delete(value);
      return mark(target.write, target.path, 'value');
    }

    // JSON.stringify would write null or {} for these, or throw.
    if (value instanceof Promise) throw new TypeError('A promise was used as a value. Put await before it.');
    if (typeof value === 'number' && !Number.isFinite(value)) {
      if (purpose === 'arguments') throw new TypeError(`An argument is ${value}, which cannot be sent.`);
      return String(value);
    }
    if (typeof value === 'bigint') return String(value);
    if (value instanceof Set) return [...value];
    if (value instanceof Map) return Object.fromEntries(value);
    if (value instanceof Error) return { ...value, message: value.message };
    return value;
  }

  function serialize(value: unknown, purpose: string): string {
    isSerializing = true;
    try {
      const json = JSON.stringify(value, function (this: Record<string, unknown>, key, member) {
        // An invalid Date has already been turned into null here.
        const original = member === null ? this[key] : undefined;
        if (original instanceof Date) throw new TypeError('A Date is invalid.');
        return toJsonValue(member, purpose);
      });
      return json ?? 'null';
    } finally {
      isSerializing = false;
    }
  }

  function reportUnusedField(): void {
    const [stack] = stacksByUnusedField.values();
    if (stack !== undefined) host('unusedField', 'null', stack);
  }

  return { create: (write) => create(write), serialize, reportUnusedField };
}

/** Defines `call`, `all`, `kept`, `atob`, `btoa` and `console`. */
export function installGuestGlobals(host: HostFunction, standIns: GuestStandIns): GuestRuntime {
  const waiting = new Map<number, { resolve(value: unknown): void; reject(error: unknown): void; error: Error }>();
  const callIdsByError = new WeakMap<object, number>();
  const getStack = () => new Error().stack ?? '';

  const startCall = (name: string, args: unknown[]) =>
    new Promise((resolve, reject) => {
      // The error is made now, while the stack still shows the script's line.
      const error = new Error();
      const id = Number(host(name, standIns.serialize(args, 'arguments'), error.stack ?? ''));
      waiting.set(id, { resolve, reject, error });
    });

  const convert = (action: string, text: unknown) => {
    if (text === undefined || text === null) throw new TypeError(`${action} takes text, not ${text}.`);
    const { value, problem } = JSON.parse(host(action, JSON.stringify(String(text)), getStack()));
    if (problem) throw new TypeError(problem);
    return value;
  };

  // These would hide a stand-in's marker, so the other side checks their input first.
  const checked = (encode: (text: string) => string) => (text: unknown) => encode(convert('checkText', String(text)));

  /** A value that has no JSON, such as one that contains itself, must not make a log line or an error report fail. */
  const show = (value: unknown): string => {
    if (value === undefined) return 'undefined';
    try {
      return standIns.serialize(value, 'result');
    } catch (error) {
      return `(${error instanceof Error ? error.message : 'cannot be shown'})`;
    }
  };

  const log = (...values: unknown[]) => {
    host('log', JSON.stringify(values.map((value) => (typeof value === 'string' ? value : show(value)))), '');
  };

  Object.assign(globalThis, {
    call: (...args: unknown[]) => startCall('call', args),
    all: (...args: unknown[]) => startCall('all', args),
    kept: (...args: unknown[]) => startCall('kept', args),
    atob: (text: unknown) => convert('atob', text),
    btoa: (text: unknown) => convert('btoa', text),
    encodeURI: checked(encodeURI),
    encodeURIComponent: checked(encodeURIComponent),
    escape: checked(Reflect.get(globalThis, 'escape')),
    console: { log, info: log, warn: log, error: log, debug: log, table: log, dir: log },
  });

  // QuickJS does not report a rejection that nobody handles, and forEach drops the promises of an async callback.
  // Without this, an error in such a callback would leave a plan that lacks writes.
  const forEach = Array.prototype.forEach;
  const asyncFunctionPrototype = Object.getPrototypeOf(async () => {});
  Array.prototype.forEach = function (this: unknown[], callback, thisArgument) {
    const isAsync = typeof callback === 'function' && Object.getPrototypeOf(callback) === asyncFunctionPrototype;
    const watched: typeof callback = (...args) =>
      Promise.resolve(callback.apply(thisArgument, args)).catch(reportError);
    forEach.call(this, isAsync ? watched : callback, thisArgument);
  };

  function reportError(error: unknown): void {
    if (!(error instanceof Error)) {
      host('throw', JSON.stringify({ message: `The script threw ${show(error)}` }), '');
      return;
    }
    const thrown = { name: error.name, message: String(error.message), callId: callIdsByError.get(error) };
    host('throw', JSON.stringify(thrown), String(error.stack));
  }

  return {
    run(script) {
      script()
        .then((value) => {
          host('return', value === undefined ? '' : standIns.serialize(value, 'result'), '');
          standIns.reportUnusedField();
        })
        .catch(reportError);
    },
    answer(id, kind, json) {
      const call = waiting.get(id);
      waiting.delete(id);
      if (!call) return;

      const value = JSON.parse(json);
      if (kind === 'error') {
        callIdsByError.set(call.error, id);
        call.reject(Object.assign(call.error, value));
      } else {
        call.resolve(kind === 'standIn' ? standIns.create(value) : value);
      }
    },
  };
}
