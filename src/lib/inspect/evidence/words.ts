/** Every word that the reader's patterns have. A message with no other words is taken to be about a token. */
const vocabulary = new Set<string>()

export function addToVocabulary(...patterns: string[]) {
  const withoutEscapes = patterns.join('|').replace(/\\\w/g, ' ')
  for (const word of withoutEscapes.match(/[a-z]+/g) ?? []) vocabulary.add(word)
}

/** Matches any of these phrases as whole words, in text that `wordsOf` has flattened. Their words join the vocabulary. */
export function phrases(...patterns: string[]): RegExp {
  addToVocabulary(...patterns)
  return new RegExp(String.raw`\b(?:${patterns.join('|')})\b`)
}

/** Any few words. */
export const upTo = (count: number) => String.raw`(?:\w+ ){0,${count}}`

export const isOnlyVocabulary = (words: string) =>
  words.split(' ').every((word) => vocabulary.has(word) || /\d/.test(word))

/** `JWT::InvalidAudError` and `jwt_invalid_aud_error` both become `jwt invalid aud error`. */
export const wordsOf = (text: string) =>
  text
    .replace(/JWK[Ss](?![a-z])/g, 'Jwks')
    .replace(/JWK[Ss](?=et)/g, 'JwkS')
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4')
    .toLowerCase()
    .replace(/can['’]?t\b|cannot\b/g, 'can not')
    .replace(/n['’]t\b/g, ' not')
    .replace(/['’]s\b(?!['’])|\(s\)/g, '')
    .replace(/[^a-z\d]+/g, ' ')
    .replace(/\bjson ?web ?token\b/g, 'jwt')
    .replace(/\bjson web key\b/g, 'jwk')
    .replace(/\bjson web signature\b/g, 'jws')
    .trim()
