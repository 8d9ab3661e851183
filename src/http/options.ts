/** docs/deployment.md describes each. */
export interface HttpOptions {
  /** `[host:]port` */
  http?: string;
  sse?: boolean;
  serverKeys?: string[];
  oauthIssuer?: string;
  oauthAudience?: string;
  oauthJwksUrl?: string;
  oauthWriteScope?: string;
  allowUnauthenticated?: boolean;
  publicUrl?: string;
  allowHosts?: string[];
  rateLimit?: number;
  upstreamRateLimit?: number;
  maxBodyBytes?: number;
  maxSessions?: number;
  sessionTimeout?: number;
  redis?: string;
}
