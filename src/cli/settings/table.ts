import { LOG_LEVELS, type LogLevel } from '../../base/log.js';
import { CONFIRM_MODES } from '../../engine/api-settings.js';
import type { ScoutOptions } from '../../engine/options.js';
import type { HttpOptions } from '../../http/options.js';
import type { ToolOptions } from '../../mcp/toolset.js';

export interface Settings extends ScoutOptions, ToolOptions, HttpOptions {
  instructions?: string;
  watch?: boolean;
  logLevel?: LogLevel;
  ruleset?: string;
  failSeverity?: string;
  baseline?: string;
}

/** `pairs` is a map that a flag gives as `Name: value` or `name=value`. `rules` is the map of paging rules. */
export type Kind = 'text' | 'number' | 'switch' | 'list' | 'pairs' | 'rules';

export interface Setting {
  section: string;
  /** Its name in the config file and the library. */
  key: keyof Settings;
  kind: Kind;
  /** Without dashes. It names the variable too. */
  flag?: string;
  /** What `--help` shows for its value. A setting without one is no flag, and stays off the command line. */
  value?: string;
  help: string;
  choices?: readonly string[];
  /** Counts from the config file's folder when it is given there. */
  isPath?: boolean;
  /** Whether a variable can give several, parted by commas. Otherwise they are parted by line breaks. */
  hasCommas?: boolean;
}

type Row = [key: Setting['key'], kind: Kind, flag: string, help: string, more?: Partial<Setting>];

const path = { isPath: true };
const commas = { hasCommas: true };

function filterRows(key: string, flag: string, help: string, more: Partial<Setting> = commas): Row[] {
  const excluded = `exclude${key.charAt(0).toUpperCase()}${key.slice(1)}`;
  return [
    [key as Setting['key'], 'list', flag, `Offer only operations ${help}`, more],
    [excluded as Setting['key'], 'list', `exclude-${flag}`, 'Hide those instead', more],
  ];
}

const ROWS = {
  'The API': [
    ['spec', 'text', 'spec', 'The path or URL of the OpenAPI document', path],
    ['baseUrl', 'text', 'base-url <url>', "The API's address, in place of the spec's servers"],
    ['serverVariables', 'pairs', 'server-var <name=value>', "A variable of the spec's server URL"],
    ['specHeaders', 'pairs', "spec-header <'Name: value'>", 'A header for downloading the spec'],
    [
      'allowRefs',
      'list',
      'allow-ref <folder|origin>',
      'A further place that references may lead to',
      { ...path, ...commas },
    ],
    ['overlays', 'list', 'overlay <file>', 'An OpenAPI Overlay to apply', { ...path, ...commas }],
    ['workflows', 'list', 'workflow <file>', 'An Arazzo file whose workflows to offer', { ...path, ...commas }],
  ],
  Credentials: [
    ['token', 'text', 'token', 'A bearer token'],
    ['apiKey', 'text', 'api-key', 'An API key'],
    ['basic', 'text', 'basic', 'user:password'],
    ['auth', 'pairs', '', 'A credential for each security scheme, by its name'],
    ['headers', 'pairs', "header <'Name: value'>", 'A header for every request'],
    ['forwardHeaders', 'list', 'forward-header <From[:To]>', "Over HTTP, pass a caller's header on to the API", commas],
    ['tokenCommand', 'text', 'token-command <command>', 'A command that prints a token, such as "gh auth token"'],
    ['clientId', 'text', 'client-id <id>', 'The OAuth client'],
    ['clientSecret', 'text', 'client-secret', "The OAuth client's secret"],
    ['refreshToken', 'text', 'refresh-token', 'An OAuth refresh token'],
    ['tokenUrl', 'text', 'token-url <url>', "The OAuth token URL, in place of the spec's"],
    ['scope', 'text', 'scope <scopes>', 'The OAuth scopes to ask for, parted by spaces'],
    ['allowOrigins', 'list', 'allow-origin <origin>', 'The only origins that requests may go to', commas],
    ['ca', 'text', 'ca <file>', 'A private certificate authority to trust too', path],
    ['cert', 'text', 'cert <file>', 'A client certificate', path],
    ['key', 'text', 'key <file>', "The client certificate's key", path],
  ],
  Calls: [
    ['readOnly', 'switch', 'read-only', 'Hide every write'],
    ['confirm', 'text', 'confirm <mode>', 'What a write needs. Default auto', { choices: CONFIRM_MODES }],
    ['treatAsRead', 'list', 'treat-as-read <operation>', 'An operation that only reads, whatever its method', commas],
    ['validate', 'switch', 'no-validate', 'Send arguments unchecked, for a spec that is wrong about its API'],
    ['timeout', 'number', 'timeout <seconds>', 'The time for one call, with its retries and pages. Default 50'],
    [
      'idempotencyHeader',
      'text',
      'idempotency-header <name>',
      'A header under which the API applies a write only once',
    ],
    ['paging', 'rules', '', 'How operations page, by id or * for all, where that is not found by itself'],
  ],
  Filters: [
    ...filterRows('tags', 'tag <tag>', 'with this tag, or in this group'),
    ...filterRows('methods', 'method <method>', 'with this method'),
    ...filterRows('paths', 'path <glob>', 'whose path matches, such as /repos/**'),
    ...filterRows('operations', 'operation <id|glob|@file>', 'with this id or route'),
    ...filterRows('descriptions', 'description <regex>', 'whose summary or description matches', {}),
  ],
  Results: [
    ['filesDir', 'text', 'files-dir <folder>', 'The folder for uploads and downloads', path],
    ['maxResultBytes', 'number', 'max-result-bytes <n>', 'The size of a reply to the model. Default 20000'],
    [
      'maxResponseBytes',
      'number',
      'max-response-bytes <n>',
      'The most to read from the API in one call. Default 33554432',
    ],
    ['auditLog', 'text', 'audit-log <file>', 'Append a JSON line for each call', path],
    ['cacheDir', 'text', 'cache-dir <folder>', 'Where compiled specs are kept', path],
    ['logLevel', 'text', 'log-level <level>', 'What goes to stderr. Default info', { choices: LOG_LEVELS }],
  ],
  Server: [
    ['pins', 'list', 'pin <operation>', 'Offer an operation or workflow as a tool of its own', commas],
    [
      'tools',
      'text',
      'tools <which>',
      'all pins every operation of a small API. Default meta',
      { choices: ['meta', 'all'] },
    ],
    ['instructions', 'text', 'instructions <file>', "Your own advice, added to the server's instructions", path],
    ['watch', 'switch', 'watch', 'Reload when the spec, an overlay or the config changes'],
  ],
  HTTP: [
    ['http', 'text', 'http <[host:]port>', 'Serve Streamable HTTP at /mcp, in place of stdio'],
    ['sse', 'switch', 'sse', 'Serve the older HTTP+SSE transport at /sse too'],
    ['serverKeys', 'list', 'server-keys', 'The keys that admit callers', commas],
    ['oauthIssuer', 'text', 'oauth-issuer <url>', 'Admit callers by JWTs from this issuer'],
    [
      'oauthAudience',
      'text',
      'oauth-audience <audience>',
      "The audience that they must have. Default this server's /mcp URL",
    ],
    ['oauthJwksUrl', 'text', 'oauth-jwks-url <url>', "The issuer's keys, if its metadata does not name them"],
    ['oauthWriteScope', 'text', 'oauth-write-scope <scope>', 'The scope that writes need. Default write'],
    ['allowUnauthenticated', 'switch', 'allow-unauthenticated', 'Listen beyond loopback with no authentication'],
    ['publicUrl', 'text', 'public-url <url>', 'The address at which clients reach this server'],
    ['allowHosts', 'list', 'allow-host <host>', 'A further name to accept in Host and Origin', commas],
    [
      'rateLimit',
      'number',
      'rate-limit <n>',
      'Tool calls a minute for each caller; 0 is no limit. Default 120 over HTTP',
    ],
    [
      'upstreamRateLimit',
      'number',
      'upstream-rate-limit <n>',
      'API requests a minute for each caller; 0 is no limit. Default 1200 over HTTP',
    ],
    ['maxBodyBytes', 'number', 'max-body-bytes <n>', "The size of a caller's request. Default 4194304"],
    ['maxSessions', 'number', 'max-sessions <n>', 'Open sessions. Default 1000'],
    ['sessionTimeout', 'number', 'session-timeout <seconds>', 'How long an idle session lasts. Default 1800'],
    ['redis', 'text', 'redis <url>', 'Share tokens, results and rate limits among replicas'],
  ],
  Lint: [
    [
      'ruleset',
      'text',
      'ruleset <file>',
      'A Spectral ruleset. Default .spectral.yaml, .json or .js in this folder',
      path,
    ],
    [
      'failSeverity',
      'text',
      'fail-severity <level>',
      'Exit 1 on findings at or above this. Default error',
      { choices: ['error', 'warn', 'info', 'hint'] },
    ],
    ['baseline', 'text', 'baseline <file>', 'Report only findings that are not in this file', path],
  ],
} satisfies Record<string, Row[]>;

type Section = keyof typeof ROWS;

export const SETTINGS = Object.entries<Row[]>(ROWS).flatMap(([section, rows]) =>
  rows.map(([key, kind, usage, help, more]): Setting => {
    const [, flag, value] = /^(\S+)(?: (.*))?$/.exec(usage) ?? [];
    return { section, key, kind, flag, value: kind === 'switch' ? '' : value, help, ...more };
  }),
);

export function settingsIn(...sections: Section[]): Setting[] {
  return SETTINGS.filter(({ section }) => sections.some((name) => name === section));
}

/** The settings that can differ from one API to another. */
export const API_SETTINGS = settingsIn('The API', 'Credentials', 'Calls', 'Filters');

export function variableOf(flag: string): string {
  return `OPENAPI_SCOUT_${flag
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replace(/[^a-z\d]+/gi, '_')
    .toUpperCase()}`;
}

/** A setting as a user of the command writes it. */
export function settingName(key: string, api?: string): string {
  if (api) return `apis.${api}.${key} in the config`;
  if (key.startsWith('auth')) return variableOf(key === 'auth' ? 'auth' : key) + (key === 'auth' ? '_<SCHEME>' : '');
  const { flag, value } = SETTINGS.find((setting) => setting.key === key) ?? {};
  if (key === 'spec') return 'The <spec> argument';
  return flag === undefined ? key : value === undefined ? variableOf(flag) : `--${flag}`;
}
