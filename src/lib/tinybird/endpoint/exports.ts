import type { Pipe } from '../datafile/types.ts'
import { shellQuote } from '../../http/curl.ts'
import type { Parameter } from '../template/types.ts'
import type { Params } from './chain.ts'

export const DEFAULT_ORIGIN = 'https://api.tinybird.co'

const pathOf = (pipe: string) => `/v0/pipes/${encodeURIComponent(pipe)}.json`
const isAllText = (params: Params) => Object.values(params).every((value) => typeof value === 'string')

function asText(value: unknown): string {
  if (Array.isArray(value)) return value.join(',')
  return typeof value === 'object' ? JSON.stringify(value) : String(value)
}

function urlOf(origin: string, pipe: string, params: Params): string {
  const pairs = Object.entries(params).flatMap(([name, value]) => (value === null ? [] : [[name, asText(value)]]))
  return `${origin}${pathOf(pipe)}${pairs.length > 0 ? '?' : ''}${new URLSearchParams(pairs).toString()}`
}

/** Each has a placeholder for the token. Numbers, booleans and lists go in a JSON body, where they keep their types. */
export const REQUEST_EXPORTS = {
  URL: (origin: string, pipe: string, params: Params) => urlOf(origin, pipe, { ...params, token: 'YOUR_TOKEN' }),

  curl(origin: string, pipe: string, params: Params) {
    const body = isAllText(params)
      ? []
      : ["-H 'Content-Type: application/json'", `--data-raw ${shellQuote(JSON.stringify(params))}`]
    const url = urlOf(origin, pipe, isAllText(params) ? params : {})
    return [`curl ${shellQuote(url)}`, '-H "Authorization: Bearer $TB_TOKEN"', ...body].join(' \\\n  ')
  },

  fetch(origin: string, pipe: string, params: Params) {
    const url = JSON.stringify(urlOf(origin, pipe, isAllText(params) ? params : {}))
    const options = isAllText(params)
      ? ['headers: { Authorization: `Bearer ${token}` }']
      : [
          'method: "POST"',
          'headers: { Authorization: `Bearer ${token}`, "Content-Type": "application/json" }',
          `body: ${JSON.stringify(JSON.stringify(params))}`,
        ]
    return `const response = await fetch(${url}, {\n${options.map((line) => `  ${line},\n`).join('')}})`
  },
}

type Schema = { type: string; format?: string; minimum?: number; items?: Schema }

function schemaOf(type = 'String'): Schema {
  const item = /^Array\((.*)\)$/.exec(type)?.[1]
  if (item) return { type: 'array', items: schemaOf(item) }
  if (/^U?Int/.test(type)) return { type: 'integer', ...(type.startsWith('U') && { minimum: 0 }) }
  if (type.startsWith('Float')) return { type: 'number' }
  if (type === 'Boolean') return { type: 'boolean' }
  return type === 'Date' ? { type: 'string', format: 'date' } : { type: 'string' }
}

function typedDefault(text: string, { type, items }: Schema): unknown {
  if (items) return text === '' ? [] : text.split(',').map((item) => typedDefault(item, items))
  if (type === 'boolean') return !/^(0|false|)$/i.test(text)
  if (type === 'string') return text
  return Number.isFinite(Number(text)) ? Number(text) : undefined
}

export function openApi(origin: string, { name, description }: Pipe, parameters: Omit<Parameter, 'range'>[]): string {
  const described = parameters.map(({ name, type, description, required, default: fallback }) => {
    const schema = schemaOf(type)
    const lists = schema.items && { style: 'form', explode: false }
    return {
      name,
      in: 'query',
      description,
      required,
      ...lists,
      schema: { ...schema, default: fallback === undefined ? undefined : typedDefault(fallback, schema) },
    }
  })
  const responses = {
    200: { description: 'The rows' },
    400: { description: 'A parameter is missing or invalid' },
    403: { description: 'The token is refused' },
  }
  return JSON.stringify(
    {
      openapi: '3.1.0',
      info: { title: name, version: '1' },
      servers: [{ url: origin }],
      paths: { [pathOf(name)]: { get: { operationId: name, description, parameters: described, responses } } },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
    null,
    2,
  )
}
