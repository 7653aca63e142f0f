/** The request, as a query string. The form reads and writes the same text. */
class Request {
  text = $state('')
  mode = $state<'Request' | 'Placeholder'>('Request')
  secrets = $state('')
  readonly params = $derived(Object.fromEntries([...new URLSearchParams(this.text.trim())].reverse()))

  /** Undefined makes the parameter absent, which is not the same as empty. */
  set(name: string, value: string | undefined) {
    const query = new URLSearchParams(this.text.trim())
    if (value === undefined) query.delete(name)
    else query.set(name, value)
    this.text = query.toString().replace(/%2C|%3A/g, decodeURIComponent)
  }
}

export const request = new Request()
export const pipe = $state({ text: '' })
