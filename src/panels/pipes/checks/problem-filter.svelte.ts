import type { Finding, Severity } from '../../../lib/finding.ts'

/** Narrows the problems of the files that aren't open. */
export class ProblemFilter {
  showsOtherFiles = $state(false)
  text = $state('')
  severity = $state<Severity | ''>('')
  /** The user asked for the problems past the first few hundred. */
  isRestWanted = $state(false)

  readonly #words = $derived(this.text.toLowerCase().split(/\s+/).filter(Boolean))
  readonly isOn = $derived(this.#words.length > 0 || this.severity !== '')
  /** A filter must see every problem. */
  readonly needsAll = $derived(this.isOn || this.isRestWanted)

  keeps({ severity, location, code, message, fix = '' }: Finding): boolean {
    if (this.severity && severity !== this.severity) return false
    const searched = `${location?.file ?? ''} ${code} ${message} ${fix}`.toLowerCase()
    return this.#words.every((word) => searched.includes(word))
  }

  clear() {
    this.text = ''
    this.severity = ''
  }
}
