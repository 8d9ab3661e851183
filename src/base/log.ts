import { NAME } from './product.js';
import { escapeControlCharacters } from './text.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];
export type Log = Record<Exclude<LogLevel, 'silent'>, (message: string) => void>;

/** Always to stderr, since under stdio stdout carries the protocol. */
export function createLog(level: LogLevel = 'info'): Log {
  const at = (own: LogLevel) => (message: string) => {
    if (LOG_LEVELS.indexOf(own) < LOG_LEVELS.indexOf(level)) return;
    const clear = process.stderr.isTTY ? '\r\x1b[K' : '';
    process.stderr.write(
      `${clear}${NAME}: ${own === 'info' ? '' : `${own}: `}${escapeControlCharacters(message).replaceAll('\n', '\n  ')}\n`,
    );
  };
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
