const policy = (...directives: string[]) => ["default-src 'none'", "script-src 'self'", ...directives].join('; ')

/** CodeMirror writes its styles into the page. Other origins are open only for a JWKS that the user asks for. */
export const PAGE_POLICY = policy(
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "font-src 'self'",
  "worker-src 'self'",
  "manifest-src 'self'",
  "connect-src 'self' https: http://localhost:* http://127.0.0.1:*",
  "base-uri 'none'",
  "form-action 'none'",
)

/** A worker takes its policy from its own response. Ours can connect to nothing; one of them starts ClickHouse's. */
export const WORKER_POLICY = policy("worker-src 'self'")

/** ClickHouse may fetch its own binary and nothing else, which is what keeps SQL off the network. */
export const enginePolicy = (host = '') =>
  [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "worker-src 'self'",
    `connect-src ${/^[\w.-]+(:\d+)?$/.test(host) ? `${host}/engine/chdb.wasm` : "'none'"}`,
  ].join('; ')

export const COMMON_HEADERS = {
  // ClickHouse's threads share memory, which browsers allow only with these two.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
}

export function headersFor(path: string): Record<string, string> {
  return { ...COMMON_HEADERS, 'Content-Security-Policy': path.startsWith('/assets/') ? WORKER_POLICY : PAGE_POLICY }
}
