const policy = (...directives: string[]) => ["default-src 'none'", "script-src 'self'", ...directives].join('; ')

/** CodeMirror writes its styles into the page. Other origins are open only for a JWKS that the user asks for. */
export const PAGE_POLICY = policy(
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "worker-src 'self'",
  "manifest-src 'self'",
  "connect-src 'self' https: http://localhost:* http://127.0.0.1:*",
  "base-uri 'none'",
  "form-action 'none'",
)

/** A worker takes its policy from its own response. The two that see tokens and keys can connect to nothing. */
export const WORKER_POLICY = policy()

export const COMMON_HEADERS = {
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
}

export function headersFor(path: string): Record<string, string> {
  return { ...COMMON_HEADERS, 'Content-Security-Policy': path.startsWith('/assets/') ? WORKER_POLICY : PAGE_POLICY }
}
