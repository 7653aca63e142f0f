// From a definition to the datafile that the SDK generates for it.
import { line, setting, settings, textBlock } from './lines.ts'
import type { Text } from './text.ts'
import type { Slot, Writer } from './values.ts'
import { writeDatasource } from './write-datasource.ts'
import { PIPE_WRITERS } from './write-pipe.ts'

const KAFKA = {
  bootstrapServers: 'KAFKA_BOOTSTRAP_SERVERS',
  securityProtocol: 'KAFKA_SECURITY_PROTOCOL',
  saslMechanism: 'KAFKA_SASL_MECHANISM',
  saslOauthbearerMethod: 'KAFKA_SASL_OAUTHBEARER_METHOD',
  saslOauthbearerAwsRegion: 'KAFKA_SASL_OAUTHBEARER_AWS_REGION',
  saslOauthbearerAwsRoleArn: 'KAFKA_SASL_OAUTHBEARER_AWS_ROLE_ARN',
  saslOauthbearerAwsExternalId: 'KAFKA_SASL_OAUTHBEARER_AWS_EXTERNAL_ID',
  key: 'KAFKA_KEY',
  secret: 'KAFKA_SECRET',
  schemaRegistryUrl: 'KAFKA_SCHEMA_REGISTRY_URL',
}
const S3 = { region: 'S3_REGION', arn: 'S3_ARN', accessKey: 'S3_ACCESS_KEY', secret: 'S3_SECRET' }
const GCS = { serviceAccountCredentialsJson: 'GCS_SERVICE_ACCOUNT_CREDENTIALS_JSON' }
const DYNAMODB = { arn: 'DYNAMODB_ARN', region: 'DYNAMODB_REGION' }

function certificate(slot: Slot): Text[] {
  const hasLines = slot.isTruthy && slot.string.includes('\n')
  return hasLines ? textBlock('KAFKA_SSL_CA_PEM', slot, slot.text) : setting('KAFKA_SSL_CA_PEM', slot)
}

function connection(type: string, directives: Record<string, string>): Writer {
  const write = (options: Slot) => [
    line(options, `TYPE ${type}`),
    ...settings(options, directives),
    ...(type === 'kafka' ? certificate(options.field('sslCaPem')) : []),
  ]
  return { extension: 'connection', write }
}

/** By the SDK's function that makes the definition. */
export const WRITERS = new Map<string, Writer>([
  ['defineDatasource', { extension: 'datasource', write: writeDatasource }],
  ...Object.entries(PIPE_WRITERS),
  ['defineKafkaConnection', connection('kafka', KAFKA)],
  ['createKafkaConnection', connection('kafka', KAFKA)],
  ['defineS3Connection', connection('s3', S3)],
  ['defineGCSConnection', connection('gcs', GCS)],
  ['defineDynamoDBConnection', connection('dynamodb', DYNAMODB)],
])
