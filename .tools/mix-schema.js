import { writeFileSync } from 'node:fs'
import { toJsonSchema } from '@valibot/to-json-schema'
import { runnerImport } from 'vite'

const importSource = async (path) =>
  (await runnerImport(path, { configFile: false, logLevel: 'warn' })).module

/** Lets every number be in quotes too. JSON Schema cannot check the range of those. */
function allowingQuotes(node, pattern) {
  if (node?.enum?.every(Number.isFinite)) return { enum: [...node.enum, ...node.enum.map(String)] }
  const isNumber = node?.type === 'number' || node?.type === 'integer'
  return isNumber ? { ...node, type: [node.type, 'string'], pattern } : node
}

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
  const { FORMAT, VERSION, mixSchema } = await importSource('./src/mix/file/mix-schema.ts')
  const { PLAIN_NUMBER } = await importSource('./src/mix/text/quoted-number.ts')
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
    properties: { format: { const: FORMAT }, version: { enum: [VERSION] }, ...properties },
    required: ['format', 'version', ...required],
  }
  const text = JSON.stringify(schema, (_, node) => allowingQuotes(node, PLAIN_NUMBER.source), 2)
  writeFileSync(path, `${text}\n`)
}
