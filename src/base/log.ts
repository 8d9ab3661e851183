import { NAME } from './product.js';
import { escapeControlCharacters } from './text.js';

/** From the most detailed to the least. */
export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];
export type Log = Record<Exclude<LogLevel, 'silent'>, (message: string) => void>;

/** Moves a terminal's cursor to the start of the line and erases the line, which may hold a progress message. */
const CLEAR_LINE = '\r\x1b[K';

/** The log always goes to stderr, because with the stdio transport stdout carries the protocol. */
export function createLog(minLevel: LogLevel = 'info'): Log {
  const createWriter = (level: LogLevel) => (message: string) => {
    const isEnabled = LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(minLevel);
    if (isEnabled) process.stderr.write(formatLogEntry(level, message));
  };

  return {
    debug: createWriter('debug'),
    info: createWriter('info'),
    warn: createWriter('warn'),
    error: createWriter('error'),
  };
}

function formatLogEntry(level: LogLevel, message: string): string {
  const clearLine = process.stderr.isTTY ? CLEAR_LINE : '';
  const levelLabel = level === 'info' ? '' : `${level}: `;

  // Further lines are indented, so that text from an API cannot look like a log entry of its own.
  const text = escapeControlCharacters(message).replaceAll('\n', '\n  ');
  return `${clearLine}${NAME}: ${levelLabel}${text}\n`;
}
