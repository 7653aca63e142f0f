// What goes wrong with each issuer's tokens. It loads when a token of theirs, or an error text, has to be read.
import type { ErrorText } from '../jwt/error-text.ts'
import { alb } from './alb.ts'
import { apple } from './apple.ts'
import { auth0 } from './auth0.ts'
import { authjs } from './authjs.ts'
import { cognito } from './cognito.ts'
import { convex } from './convex.ts'
import { entra } from './entra.ts'
import { firebase } from './firebase.ts'
import { github } from './github.ts'
import { google } from './google.ts'
import { hasura } from './hasura.ts'
import { keycloak } from './keycloak.ts'
import { okta } from './okta.ts'
import { supabase } from './supabase.ts'
import type { Issuer, Rules } from './issuer.ts'
import { ALB_RULES } from './mistakes/alb.ts'
import { APPLE_ERRORS, APPLE_RULES } from './mistakes/apple.ts'
import { AUTH0_ERRORS, AUTH0_RULES } from './mistakes/auth0.ts'
import { AUTHJS_ERRORS, AUTHJS_RULES } from './mistakes/authjs.ts'
import { COGNITO_ERRORS, COGNITO_RULES } from './mistakes/cognito.ts'
import { CONVEX_ERRORS } from './mistakes/convex.ts'
import { ENTRA_ERRORS, ENTRA_RULES } from './mistakes/entra.ts'
import { FIREBASE_ERRORS, FIREBASE_RULES } from './mistakes/firebase.ts'
import { GITHUB_ERRORS } from './mistakes/github.ts'
import { GOOGLE_ERRORS, GOOGLE_RULES } from './mistakes/google.ts'
import { HASURA_ERRORS } from './mistakes/hasura.ts'
import { KEYCLOAK_ERRORS, KEYCLOAK_RULES } from './mistakes/keycloak.ts'
import { OKTA_ERRORS, OKTA_RULES } from './mistakes/okta.ts'
import { SUPABASE_ERRORS } from './mistakes/supabase.ts'

export const MISTAKES = new Map<Issuer, { rules?: Rules; errors?: ErrorText[] }>([
  [alb, { rules: ALB_RULES }],
  [apple, { rules: APPLE_RULES, errors: APPLE_ERRORS }],
  [auth0, { rules: AUTH0_RULES, errors: AUTH0_ERRORS }],
  [authjs, { rules: AUTHJS_RULES, errors: AUTHJS_ERRORS }],
  [cognito, { rules: COGNITO_RULES, errors: COGNITO_ERRORS }],
  [convex, { errors: CONVEX_ERRORS }],
  [entra, { rules: ENTRA_RULES, errors: ENTRA_ERRORS }],
  [firebase, { rules: FIREBASE_RULES, errors: FIREBASE_ERRORS }],
  [github, { errors: GITHUB_ERRORS }],
  [google, { rules: GOOGLE_RULES, errors: GOOGLE_ERRORS }],
  [hasura, { errors: HASURA_ERRORS }],
  [keycloak, { rules: KEYCLOAK_RULES, errors: KEYCLOAK_ERRORS }],
  [okta, { rules: OKTA_RULES, errors: OKTA_ERRORS }],
  [supabase, { errors: SUPABASE_ERRORS }],
])

export const rulesOf = (issuer: Issuer): Rules => issuer.rules ?? MISTAKES.get(issuer)?.rules ?? {}
