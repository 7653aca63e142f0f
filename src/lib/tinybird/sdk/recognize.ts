// What can be told of the SDK's files without the parser, which is large and loaded only on need.

export const SDK_PACKAGE = '@tinybirdco/sdk'

export const SDK_FIX =
  'If the source is right, run "npx tinybird generate -o datafiles" in the project, then use the folder datafiles. ' +
  "Tokenscope never runs a project's code."

const KINDS = 'Datasource|Endpoint|Pipe|MaterializedView|CopyPipe|SinkPipe|(?:Kafka|S3|GCS|DynamoDB)Connection'

/** The functions that define a resource, such as `defineEndpoint`. */
export const DEFINER = new RegExp(`^(?:define(?:${KINDS})|createKafkaConnection)$`)

const DEFINITION = new RegExp(`\\bdefine(?:${KINDS})\\(\\s*["'\`]`)
const SDK_IMPORT = new RegExp(`\\bfrom\\s*["']${SDK_PACKAGE}["']`)
const MENTIONS_DEFINER = new RegExp(`\\bdefine(?:${KINDS})\\b`)

/** Whether pasted text is TypeScript for the SDK, and not a datafile. */
export const isSdkSource = (text: string) => SDK_IMPORT.test(text) || DEFINITION.test(text)

/** Whether a script seems to define resources. One that only calls the API doesn't. */
export const definesResources = (text: string) => isSdkSource(text) && MENTIONS_DEFINER.test(text)

export const usesPythonSdk = (text: string) => /^[ \t]*(?:from|import)[ \t]+tinybird_sdk\b/m.test(text)
