import assert from 'node:assert/strict'
import { verifyToken } from '@clerk/backend'
import { importSPKI, jwtVerify } from 'jose'
import { inspect } from '../dist/index.js'
import { rsa, sessionClaims, signRsa } from '../tests/support/tokens.js'
import { median, report, timed } from './measure.js'

const now = Math.floor(Date.now() / 1000)
const tokens = Array.from({ length: 2000 }, (_, i) => signRsa({ ...sessionClaims(now), exp: now + 3600, jti: `${i}` }))
const key = await importSPKI(rsa.pem, 'RS256')

const CONTENDERS = {
  inspect: async (token) => assert.equal((await inspect(token, { keys: rsa.pem })).tokens[0].verdict, 'accepted'),
  jose: (token) => jwtVerify(token, key),
  clerk: (token) => verifyToken(token, { jwtKey: rsa.pem }),
}

// They take turns in slices, so that a slow spell of the machine hits all three alike.
const rounds = []
for (let round = 0; round < 7; round++) {
  const times = { inspect: 0, jose: 0, clerk: 0 }
  for (let start = 0; start < tokens.length; start += 100) {
    for (const [name, verify] of Object.entries(CONTENDERS)) {
      times[name] += await timed(async () => {
        for (const token of tokens.slice(start, start + 100)) await verify(token)
      })
    }
  }
  rounds.push(times)
}

report('2,000 RS256 tokens through inspect', median(rounds.map((times) => times.inspect)), 'ms')
report('  against jose.jwtVerify', median(rounds.map((times) => times.inspect / times.jose)), '×', 1.5)
report("  against Clerk's verifyToken", median(rounds.map((times) => times.inspect / times.clerk)), '×', 1)
