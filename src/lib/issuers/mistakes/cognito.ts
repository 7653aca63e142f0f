import type { ErrorText } from '../../jwt/error-text.ts'
import { textOf } from '../../text/json.ts'
import { show } from '../../text/wording.ts'
import type { Rules } from '../issuer.ts'
import { isRefused, isSentTo, logSays, missesAudience, unmetAudiences, unmetIssuers } from '../signs.ts'

const ADMIN_SCOPE = 'aws.cognito.signin.user.admin'
const REST_API = /^https:\/\/\w+\.execute-api\.[\w-]+\.amazonaws\.com\//

const poolOf = (iss: unknown) => textOf(iss)?.replace('//issuer-', '//')

export const COGNITO_RULES: Rules = {
  // https://docs.aws.amazon.com/verifiedpermissions/latest/userguide/cognito-validation.html
  'cognito-access-token-audience': (subject) => {
    const { sort, claims } = subject
    if (sort !== 'access' || claims.aud !== undefined || !missesAudience(subject)) return undefined
    const wanted = unmetAudiences(subject)
    const whose = wanted.some((each) => each === claims.client_id) ? 'the' : 'not the'
    return {
      about: ['aud'],
      message: `This access token has no aud. Its app client is in client_id: ${show(claims.client_id)}${wanted.length > 0 ? `, ${whose} one that you expect` : ''}.`,
      fix: 'Check client_id and token_use in place of aud. Checking neither lets in every app client of the pool.',
      corrects: ['token-invalid-audience'],
    }
  },
  // https://github.com/awslabs/aws-jwt-verify/blob/main/src/cognito-verifier.ts
  'cognito-issuer': (subject) => {
    if (!unmetIssuers(subject).some((issuer) => /cognito/.test(issuer)) || !subject.claims.iss) return undefined
    if (unmetIssuers(subject).some((issuer) => poolOf(issuer) === poolOf(subject.claims.iss))) {
      return {
        about: ['iss'],
        message: 'These are the two forms of issuer that the same user pool can have, with and without "issuer-".',
        fix: 'Allow both forms.',
      }
    }
    return {
      about: ['iss'],
      message: `The issuer is the user pool's own URL, here ${show(subject.claims.iss)}: not the sign-in domain or the JWKS URL.`,
      fix: 'If the region or pool ID differs, the app signs in to another pool than the backend trusts.',
    }
  },
  // https://github.com/aws-amplify/amplify-js/issues/1906
  'cognito-admin-scope': (subject) => {
    const { scope } = subject.claims
    if (subject.sort !== 'access' || textOf(scope)?.includes(ADMIN_SCOPE)) return undefined
    if (!logSays(subject, 'required scopes') && !isSentTo(subject, /^https:\/\/cognito-idp\.[^/]+\/?$/))
      return undefined
    return {
      about: ['scope'],
      message: `scope is ${show(scope)}. GetUser and the pool's other user calls need ${ADMIN_SCOPE}.`,
    }
  },
  // https://github.com/aws-amplify/amplify-js/issues/3732
  // https://docs.aws.amazon.com/apigateway/latest/developerguide/apigateway-enable-cognito-user-pool.html
  'cognito-no-custom-scopes': (subject) => {
    if (subject.sort !== 'access' || !isRefused(subject)) return undefined
    if (isSentTo(subject, REST_API)) {
      return {
        about: ['token_use', 'scope'],
        message:
          'This is an access token. In an API Gateway REST API, the Cognito authorizer takes only the ID token, unless the method has OAuth scopes.',
        fix: `Send the ID token, or give the method one of this token's scopes: ${show(subject.claims.scope)}.`,
      }
    }
    if (subject.claims.scope !== ADMIN_SCOPE || !subject.found.request?.status) return undefined
    return {
      about: ['scope'],
      message: `Its only scope is ${ADMIN_SCOPE}, as after InitiateAuth. An API that asks for a custom scope refuses it.`,
      fix: 'Sign in through /oauth2/authorize with that scope. An API Gateway REST authorizer without scopes takes the ID token.',
    }
  },
  // https://github.com/awslabs/aws-jwt-verify/issues/59
  'cognito-refresh-token': ({ sort, signature, token, found, keyring }) => {
    if (sort !== 'refresh' || token.payloadText || signature.status === 'valid') return undefined
    if (/refresh/i.test(found.source) || keyring.keys.some((key) => key.privateJwk)) return undefined
    return {
      about: ['format', 'alg', 'key'],
      message: 'Only Cognito can decrypt or verify its refresh tokens.',
      fix: 'If it is one, exchange it at Cognito, and send the ID or access token.',
    }
  },
}

export const COGNITO_ERRORS: ErrorText[] = [
  {
    text: 'Token use not allowed: ',
    cause: 'The verifier got an ID token where it takes an access token, or the reverse.',
    fix: 'Send the one that its tokenUse names.',
  },
  {
    text: 'Access Token does not have required scopes',
    cause: `The access token lacks the scope ${ADMIN_SCOPE}.`,
    fix: 'Allow it on the app client and ask for it at sign-in. It also lets users change their own attributes.',
  },
  {
    text: 'Invalid login token. Missing a required claim: aud',
    cause: 'The identity pool got an access token.',
    fix: 'Put the ID token in Logins.',
  },
]
