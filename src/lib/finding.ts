export type Severity = 'error' | 'warning' | 'info'

/** Offsets in UTF-16 code units; `to` is exclusive. */
export interface Range {
  from: number
  to: number
}

export interface Finding {
  code: string
  severity: Severity
  message: string
  fix?: string
}
