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
import { APPLE_ERRORS } from './errors/apple.ts'
import { AUTH0_ERRORS } from './errors/auth0.ts'
import { AUTHJS_ERRORS } from './errors/authjs.ts'
import { COGNITO_ERRORS } from './errors/cognito.ts'
import { CONVEX_ERRORS } from './errors/convex.ts'
import { ENTRA_ERRORS } from './errors/entra.ts'
import { FIREBASE_ERRORS } from './errors/firebase.ts'
import { GITHUB_ERRORS } from './errors/github.ts'
import { GOOGLE_ERRORS } from './errors/google.ts'
import { HASURA_ERRORS } from './errors/hasura.ts'
import { KEYCLOAK_ERRORS } from './errors/keycloak.ts'
import { OKTA_ERRORS } from './errors/okta.ts'
import { SUPABASE_ERRORS } from './errors/supabase.ts'

/** What each issuer answers when it refuses a token. These stand apart from its rules, to stay out of the first load. */
export const ISSUER_ERRORS = [
  { source: apple.name, rows: APPLE_ERRORS },
  { source: auth0.name, rows: AUTH0_ERRORS },
  { source: authjs.name, rows: AUTHJS_ERRORS },
  { source: cognito.name, rows: COGNITO_ERRORS },
  { source: convex.name, rows: CONVEX_ERRORS },
  { source: entra.name, rows: ENTRA_ERRORS },
  { source: firebase.name, rows: FIREBASE_ERRORS },
  { source: github.name, rows: GITHUB_ERRORS },
  { source: google.name, rows: GOOGLE_ERRORS },
  { source: hasura.name, rows: HASURA_ERRORS },
  { source: keycloak.name, rows: KEYCLOAK_ERRORS },
  { source: okta.name, rows: OKTA_ERRORS },
  { source: supabase.name, rows: SUPABASE_ERRORS },
]
