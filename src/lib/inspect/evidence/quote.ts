// What may be quoted of an error whose wording we don't know, and so may have a secret anywhere.

const QUOTATION = /(?<!\w)b?(["'`])([^"'`]{0,300})\1/g
/** A claim's name, a URL or a sentence. */
const SAFE_TO_QUOTE = /^[a-z]{3}$|:\/\/| /
/** `secret=abc` or `key: "a b c"`. Group 1 is all but the value. */
const ASSIGNED_SECRET = /((?:secret|key|password)\w{0,20}(?: ?= ?|: ?(?=["'`])))(?:(["'`]).*?\2|\S+)/gi
/** `key: a-1` or `token a1`, but not `invalid token: expired`. */
const LABELLED_SECRET = /((?:secret|key|password|token)\w{0,20}(?: ?[:=] ?|\s(?=\S*\d)))(?=\S*[\d_-])\S+/gi
const LONG_WORD = /[\w+/-]{16,}={0,2}/g

/** A signature or a secret, unlike a path, a date or a class name. */
function isRandom(word: string): boolean {
  const hasDigitsAmongLetters = /[a-z]\d+[a-z]+\d/i.test(word)
  const caseChanges = word.match(/[a-z][A-Z]|[a-z]\d/g)?.length ?? 0
  return hasDigitsAmongLetters || caseChanges > word.length / 6
}

export const withoutSecrets = (message: string) =>
  message
    .replace(ASSIGNED_SECRET, '$1…')
    .replace(QUOTATION, (whole, _, text: string) => (SAFE_TO_QUOTE.test(text) ? whole : '…'))
    .replace(LABELLED_SECRET, '$1…')
    .replace(LONG_WORD, (word) => (isRandom(word) || word.length >= 40 ? '…' : word))
