import { parseObject } from '../../text/json.ts'
import type { Column } from '../datafile/types.ts'
import { fitterFor } from './fit.ts'
import { pathOf, type RefusedRow } from './fixture.ts'
import { valuesOf } from './json-path.ts'
import type { Load } from './types.ts'

const asText = fitterFor('String')

/** A row of a quarantine table, as JSON: what was wrong with a refused row, and its values as text. */
export function quarantineLine({ text, reason, column }: RefusedRow, columns: Column[], { id, at }: Load): string {
  const aboutTheError = {
    c__error_column: column ? [column] : [],
    c__error: [reason],
    c__import_id: id,
    insertion_date: at && new Date(at).toISOString(),
  }
  const valueAt = parseObject(text) && valuesOf(text)
  const values = columns
    .filter(({ name }) => !Object.hasOwn(aboutTheError, name))
    .map((each) => {
      const path = pathOf(each)
      const value = path && valueAt?.(path)
      return `${JSON.stringify(each.name)}:${asText(value ?? 'null')}`
    })
  return `{${[JSON.stringify(aboutTheError).slice(1, -1), ...values].join()}}`
}
