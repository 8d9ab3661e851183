/** The settings of the HTTP server. docs/deployment.md has the details. */
export interface HttpOptions {
  /** The address to listen on, as `[host:]port`. */
  http?: string;
  /** Also serves the older HTTP+SSE transport. */
  sse?: boolean;
  /** The bearer tokens that this server accepts. Each key is one caller. */
  serverKeys?: string[];
  /** The URL of the issuer whose access tokens this server accepts. */
  oauthIssuer?: string;
  oauthAudience?: string;
  /** Where the issuer's keys are. By default, this is read from the issuer's metadata. */
  oauthJwksUrl?: string;
  /** The scope that a token needs for writes. */
  oauthWriteScope?: string;
  /** Lets the server listen on an address other than loopback without authentication. */
  allowUnauthenticated?: boolean;
  /** The URL at which clients reach this server, for example through a proxy. */
  publicUrl?: string;
  /** Further host names that the `Host` and `Origin` headers may have. */
  allowHosts?: string[];
  /** Tool calls per caller and minute. 0 means no limit. */
  rateLimit?: number;
  /** API requests per caller and minute. 0 means no limit. */
  upstreamRateLimit?: number;
  maxBodyBytes?: number;
  maxSessions?: number;
  /** The seconds after which an idle session ends. */
  sessionTimeout?: number;
  /** The URL of the Redis server that replicas share. */
  redis?: string;
}
