import type { SettingsSection } from '../setting.js';

export const HTTP_SECTION: SettingsSection = {
  title: 'HTTP',
  settings: [
    {
      key: 'http',
      kind: 'text',
      flag: '--http <[host:]port>',
      help: 'Serve MCP over Streamable HTTP at /mcp, instead of stdio',
    },
    {
      key: 'sse',
      kind: 'switch',
      flag: '--sse',
      help: 'Also serve the older HTTP+SSE transport, at /sse',
    },
    {
      key: 'serverKeys',
      kind: 'list',
      variable: 'OPENAPI_SCOUT_SERVER_KEYS',
      help: 'The keys with which callers authenticate to this server',
      splitsAtCommas: true,
    },
    {
      key: 'oauthIssuer',
      kind: 'text',
      flag: '--oauth-issuer <url>',
      help: 'Accept callers that have a JWT from this issuer',
    },
    {
      key: 'oauthAudience',
      kind: 'text',
      flag: '--oauth-audience <audience>',
      help: "The audience that a JWT must have. Default: this server's /mcp URL",
    },
    {
      key: 'oauthJwksUrl',
      kind: 'text',
      flag: '--oauth-jwks-url <url>',
      help: "The URL of the issuer's public keys, if its metadata does not give one",
    },
    {
      key: 'oauthWriteScope',
      kind: 'text',
      flag: '--oauth-write-scope <scope>',
      help: 'The scope that a JWT must have for writes. Default: write',
    },
    {
      key: 'allowUnauthenticated',
      kind: 'switch',
      flag: '--allow-unauthenticated',
      help: 'Allow listening on an address other than loopback without authenticating callers',
    },
    {
      key: 'publicUrl',
      kind: 'text',
      flag: '--public-url <url>',
      help: 'The URL at which clients reach this server',
    },
    {
      key: 'allowHosts',
      kind: 'list',
      flag: '--allow-host <host>',
      help: 'Another host name to accept in the Host and Origin headers',
      splitsAtCommas: true,
    },
    {
      key: 'rateLimit',
      kind: 'number',
      flag: '--rate-limit <n>',
      help: 'The maximum tool calls per minute for each caller. 0 means no limit. Default: 120 with --http',
    },
    {
      key: 'upstreamRateLimit',
      kind: 'number',
      flag: '--upstream-rate-limit <n>',
      help: 'The maximum API requests per minute for each caller. 0 means no limit. Default: 1200 with --http',
    },
    {
      key: 'maxBodyBytes',
      kind: 'number',
      flag: '--max-body-bytes <n>',
      help: "The maximum size of a caller's request body, in bytes. Default: 4194304 (4 MB)",
    },
    {
      key: 'maxSessions',
      kind: 'number',
      flag: '--max-sessions <n>',
      help: 'The maximum number of open sessions. Default: 1000',
    },
    {
      key: 'sessionTimeout',
      kind: 'number',
      flag: '--session-timeout <seconds>',
      help: 'End a session after it has been idle for this many seconds. Default: 1800',
    },
    {
      key: 'redis',
      kind: 'text',
      flag: '--redis <url>',
      help: 'A Redis server through which replicas share confirmation tokens, results and rate limits',
    },
  ],
};
