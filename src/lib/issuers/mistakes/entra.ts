import type { ErrorText } from '../../jwt/error-text.ts'
import { fieldsOf, textOf } from '../../text/json.ts'
import { show } from '../../text/wording.ts'
import { readIssuer, isGraph } from '../entra.ts'
import type { Rules } from '../issuer.ts'
import { idTokenAtApi, unmetAudiences, unmetIssuers } from '../signs.ts'

const ASK_FOR_OWN = 'Request a scope of your own API, such as api://<client ID>/.default.'

const withoutScheme = (aud: unknown) => textOf(aud)?.replace(/^api:\/\//, '')

export const ENTRA_RULES: Rules = {
  // https://github.com/MicrosoftDocs/azure-docs/pull/112187
  'entra-graph-token'(subject) {
    const { claims, found } = subject
    if (!isGraph(claims.aud) || isGraph(found.request?.url) || found.isReceived) return undefined
    return {
      about: ['aud', 'signature', 'iss', 'kid'],
      message: 'This token is for Microsoft Graph. Only Graph can verify it, and your API must not accept it.',
      fix: ASK_FOR_OWN,
      corrects: ['token-invalid-audience', 'token-invalid-issuer', 'token-invalid-signature', 'kid-not-found'],
    }
  },
  // https://github.com/AzureAD/microsoft-authentication-library-for-js/issues/560
  // https://github.com/AzureAD/microsoft-authentication-library-for-dotnet/issues/1886
  'entra-issuer-version'(subject) {
    const { tenant, version } = readIssuer(subject.claims.iss)
    const wanted = unmetIssuers(subject)
      .map(readIssuer)
      .find((other) => other.tenant === tenant && other.version !== version)
    if (!wanted || isGraph(subject.claims.aud)) return undefined
    return {
      about: ['iss'],
      message: `This is a v${version} token, and you expect the tenant's v${wanted.version} issuer.`,
      fix:
        subject.sort === 'ID'
          ? `Sign in at the v${wanted.version} endpoint.`
          : `Set requestedAccessTokenVersion (once accessTokenAcceptedVersion) to ${wanted.version} in the API's manifest: the endpoint does not decide it.`,
    }
  },
  // https://github.com/MicrosoftDocs/entra-docs/blob/main/docs/identity-platform/access-token-claims-reference.md
  'entra-audience-form'(subject) {
    const { aud } = subject.claims
    const isSameApp = unmetAudiences(subject).some((other) => withoutScheme(other) === withoutScheme(aud))
    if (!isSameApp || subject.sort === 'ID') return undefined
    return {
      about: ['aud'],
      message:
        "You expect the other form of the API's name. A v2 token's aud is the client ID, and a v1 token's may be its api:// URI.",
      fix: `Expect ${show(aud)}: it names the same API.`,
    }
  },
  // https://github.com/AzureAD/azure-activedirectory-identitymodel-extensions-for-dotnet/issues/1731
  'entra-common-issuer'(subject) {
    const isTemplate = (iss: string) => /\/(?:common|organizations|consumers|\{tenantid\})(?:\/|$)/i.test(iss)
    if (!unmetIssuers(subject).some(isTemplate)) return undefined
    return {
      about: ['iss'],
      message: "The issuer that you expect names no tenant, and iss always has the tenant's ID.",
      fix: "List the issuer of each tenant that you trust. Skipping the check lets in every tenant's users.",
    }
  },
  // https://github.com/MicrosoftDocs/entra-docs/blob/main/docs/identity-platform/access-token-claims-reference.md
  'entra-groups-overage'({ claims }) {
    if (!claims.hasgroups && !fieldsOf(claims._claim_names).groups) return undefined
    return {
      message: 'The user has too many groups to fit, so the token lists none.',
      fix: 'Read them from Graph, or use app roles.',
    }
  },
  // https://github.com/microsoftgraph/microsoft-graph-docs/issues/16208
  'entra-not-for-graph'({ claims: { aud }, found }) {
    if (!isGraph(found.request?.url) || isGraph(aud) || !/authorization/i.test(found.source)) return undefined
    return {
      about: ['aud'],
      message: `It was sent to Graph, but its aud is ${show(aud)}.`,
      fix: 'Request a Graph scope.',
    }
  },
  // https://github.com/MicrosoftDocs/entra-docs/blob/main/docs/identity-platform/id-tokens.md
  'entra-id-token': idTokenAtApi,
}

export const ENTRA_ERRORS: ErrorText[] = [
  {
    text: 'Access token validation failure. Invalid audience.',
    check: 'aud',
    cause: 'Graph got a token for another API.',
    fix: 'Request a Graph scope.',
  },
  {
    text: 'AADSTS50013: Assertion failed signature validation',
    cause:
      'Entra could not verify the assertion. In the on-behalf-of flow, that often means that it got a token for Graph.',
    fix: ASK_FOR_OWN,
  },
  {
    text: 'AADSTS700027',
    check: 'key',
    cause: "Entra found no certificate of the app that fits the client assertion's header and signature.",
    fix: 'Upload the certificate to the app that client_id names, and sign with its private key.',
  },
  {
    text: 'IDW10201: Neither scope',
    cause: 'The token has no scp and no roles: it is an ID token, or its app has no role.',
    fix: 'Send an access token, or grant the app a role.',
  },
]
