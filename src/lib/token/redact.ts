const SIGNED = /(?<![\w-])(e[wy][\w-]{6,}\.[\w-]*\.)[\w.-]{16,}/g
const STATIC = /(?<![\w-])(p\.eyJ[\w-]+\.)[\w-]+/g
const PREFIXED = /(?<![A-Za-z\d])((?:sk_(?:test|live)|whsec|ak|mt|oat)_)[\w+/]{16,}={0,2}/g

/** Takes the signatures and secrets out of text that is meant to be shared. */
export const redact = (text: string) => text.replace(STATIC, '$1…').replace(SIGNED, '$1…').replace(PREFIXED, '$1…')
