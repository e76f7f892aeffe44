import { writeFileSync } from 'node:fs'
import { toJsonSchema } from '@valibot/to-json-schema'
import { runnerImport } from 'vite'

function overrideSchema({ valibotSchema: { type, entries }, jsonSchema }) {
  // The reader leaves the type of a value to its parameter, for a better message.
  if (type === 'unknown') return { type: ['number', 'boolean', 'string'] }
  // A key with a default is always in the reader's output, but a file may leave it out.
  if (entries)
    return { ...jsonSchema, required: Object.keys(entries).filter((key) => entries[key].type !== 'optional') }
  return undefined
}

/** Writes the reader's own schema as a JSON Schema. Its custom checks, such as a loop's order, have no such form. */
export async function writeMixSchema(path) {
  const { module } = await runnerImport('./src/mix/file/mix-schema.ts', {
    configFile: false,
    logLevel: 'warn',
  })
  const { FORMAT, VERSION, mixSchema } = module
  const { $schema, properties, required } = toJsonSchema(mixSchema, {
    typeMode: 'output',
    ignoreActions: ['check'],
    overrideSchema,
  })
  const schema = {
    $schema,
    title: 'Gangway mix',
    description: 'Channels, their clips, and the values of their parameters. Times are seconds.',
    type: 'object',
    properties: { format: { const: FORMAT }, version: { const: VERSION }, ...properties },
    required: ['format', 'version', ...required],
  }
  writeFileSync(path, `${JSON.stringify(schema, null, 2)}\n`)
}
