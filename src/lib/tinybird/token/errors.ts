import type { ErrorText } from '../../jwt/error-text.ts'

const REFUSED = 'invalid authentication token'
/** Tinybird echoes the token before the cause. */
const refused = (cause: string) => `${REFUSED}. Invalid token {}: ${cause}`
const SEND_IT = 'Send it, give it a default in the pipe, or guard it with {% if defined(…) %}.'

const READ_QUARANTINE =
  "Read c__error in the data source's _quarantine table, fix the rows or the schema, and send them again."

/** Why a row was set aside instead of ingested. The request itself succeeds. */
const QUARANTINE_ERRORS: ErrorText[] = [
  {
    text: "Object does not have column '{column}', you should send a value",
    cause: 'A row has no value for the column {column}, so Tinybird put it in quarantine.',
    fix: "Send that field, or make the column Nullable or give it a DEFAULT. If you do send it, check the column's JSONPath.",
  },
  {
    text: ["value '{value}' on column '{column}' is not {type}", "Value '{value}' on column '{column}' is not {type}"],
    cause: 'The value "{value}" doesn\'t fit the column {column} ({type}), so Tinybird put the row in quarantine.',
    fix: "Send a value of that type, or change the column's type. For an empty value, make the column Nullable.",
  },
  {
    text: ['Strict type checking failed', 'rows in quarantine', 'row in quarantine', 'c__error_column'],
    near: ['tinybird', 'jsonpath', 'c__', 'datasource', 'data source', 'file contents', 'there are', 'there is'],
    isVague: true,
    cause: "Some rows don't fit the data source's schema, so Tinybird put them in quarantine.",
    fix: READ_QUARANTINE,
  },
  {
    // The Events API always reports the count, so there is a wording for each first digit but 0.
    text: [...'123456789']
      .flatMap((digit) => [digit, ` ${digit}`])
      .map((start) => `successful_rows":{}quarantined_rows":${start}{}`),
    isVague: true,
    cause: "Tinybird took the request, but put some of its rows in quarantine because they don't fit the schema.",
    fix: READ_QUARANTINE,
  },
]

export const TINYBIRD_ERRORS: ErrorText[] = [
  {
    text: refused('Signature verification failed'),
    check: 'signature',
    cause: 'The token was not signed with the key that this Tinybird host has for it.',
    fix: "Sign a JWT with the workspace admin token, not your personal one, and call the API host of the workspace's region.",
  },
  {
    text: refused('Not enough segments'),
    check: 'form',
    cause: 'What was sent is not a Tinybird token.',
    fix: "Log the value. Look for an unset variable, a placeholder, or the token's name in place of the token.",
  },
  {
    text: `${REFUSED}. Workspace not found`,
    cause: "The token's workspace isn't on this Tinybird host.",
    fix: "Call the API host of the workspace's region. In a JWT, workspace_id must be the id, not the name.",
  },
  {
    text: [`${REFUSED}. Invalid token`, `${REFUSED}.`],
    isVague: true,
    cause: 'Tinybird did not accept the token.',
    fix: 'Check the region of the API host, and that the token was not refreshed or deleted.',
  },
  {
    // Not seen in a report: this is how the refusal for a data source ends, with a pipe's scope.
    text: 'token needs PIPES:READ:{pipe} scope',
    cause: 'The token has no scope to read the pipe {pipe}.',
    fix: 'Add a PIPES:READ scope for it. That lets the holder read all its rows, unless fixed_params limit them.',
  },
  {
    text: "Not enough permissions for datasource '{datasource}'",
    cause: 'The token has no scope for the data source {datasource}.',
    fix: 'Call an endpoint instead, or add a scope. DATASOURCES:READ lets the holder read every row, unless it has a filter.',
  },
  {
    text: "Data Sources like '{datasource}' can't be directly accessed without an ADMIN token",
    cause: 'The query reads {datasource}, a service data source, which only an admin token may read directly.',
    fix: 'Read it through a pipe, or use an admin token on your server. If a driver sent this query by itself, turn that off.',
  },
  {
    text: 'Required parameter is not defined. Check the parameters {parameter}. Please provide',
    cause: 'The request lacks a parameter that has no default. Tinybird names: {parameter}.',
    fix: SEND_IT,
  },
  {
    text: 'Required parameter is not defined',
    cause: 'The request lacks a parameter that has no default.',
    fix: SEND_IT,
  },
  {
    text: 'Template Syntax Error: expression "{parameter}" evaluated to null',
    cause: 'The pipe prints {parameter}, which had no value in this request.',
    fix: SEND_IT,
  },
  {
    text: "Error validating '{value}' to type {type}",
    cause: 'A parameter has the value "{value}", which is not a valid {type}.',
    fix: "Send it in that type's format, or leave it out: an empty value does not get the default.",
  },
  {
    text: 'Error validating {}]({value}) to type {type}',
    cause: 'A list has the item "{value}", which is not a valid {type}.',
    fix: 'Send the items with only commas between them: no brackets, quotes or spaces.',
  },
  {
    text: 'Template Syntax Error',
    isVague: true,
    cause: "Tinybird could not render the pipe's template for this request.",
    fix: 'Open the project in Pipes and paste the request there, to see which tag fails.',
  },
  ...QUARANTINE_ERRORS.map((row) => ({ ...row, label: 'Quarantined' })),
]
