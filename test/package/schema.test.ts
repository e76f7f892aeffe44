import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { BlobReader, TextWriter, ZipReader } from '@zip.js/zip.js'
import Ajv from 'ajv'
import { expect, test } from 'vitest'
import { keyWarnings } from '../../src/mix/file/misspelt-keys.ts'
import { readMix, writeMix } from '../../src/mix/file/mix-file.ts'
import { MIX } from '../fuzz/documents.ts'
import { mixOf } from '../support/signals.ts'
import { ROOT, snippets } from './consumer.ts'

const schema = JSON.parse(readFileSync(join(ROOT, 'dist/mix.schema.json'), 'utf8'))
const validate = new Ajv({ allowUnionTypes: true }).compile(schema)
const faultsOf = (mix) => (validate(mix) ? [] : validate.errors)

test('the manual’s mixes and that of a saved bundle fit the schema, also once saved again', async () => {
  const bundle = new Blob([readFileSync(join(ROOT, 'test/fixtures/v1/bundle.gangway'))])
  const entries = await new ZipReader(new BlobReader(bundle)).getEntries()
  const saved = await entries.find(({ filename }) => filename.endsWith('.json')).getData(new TextWriter())
  for (const text of [
    saved,
    snippets('docs/mix-file.md', 'json')[0],
    snippets('docs/installing.md', 'json')[0],
  ]) {
    expect(faultsOf(JSON.parse(text))).toEqual([])
    expect(faultsOf(writeMix(readMix(JSON.parse(text))))).toEqual([])
  }
})

test('$schema in a mix gets no warning, and is kept', () => {
  const mix = readMix(mixOf(['kick'], { $schema: './mix.schema.json' }))
  expect(keyWarnings(mix)).toEqual([])
  expect(writeMix(mix).$schema).toBe('./mix.schema.json')
})

test('a mix with its numbers in quotes fits the schema', () => {
  const quoted = JSON.stringify(MIX, (_, value) => (typeof value === 'number' ? String(value) : value))
  expect(faultsOf(JSON.parse(quoted))).toEqual([])
})

test.each([
  { format: 'other' },
  { version: 2 },
  { channels: undefined },
  { channels: [{ id: 'Kick Drum' }] },
  { channels: [{ id: 'kick', clips: [{ src: 'kick.wav', at: -1 }] }] },
  { channels: [{ id: 'kick', clips: [{ src: 'kick.wav', at: '1,5' }] }] },
  { channels: [{ id: 'kick', clips: [{ src: 'kick.wav', channel: 0.5 }] }] },
  { sampleRate: 22050 },
  { sampleRate: '22050' },
  { version: '2' },
  { layout: '9.1' },
  { values: [] },
  { values: { 'ch/kick/gain': null } },
  { automation: { 'ch/kick/pan': [[0]] } },
])('the schema and the reader both refuse %j', (fault) => {
  const mix = mixOf(['kick'], fault)
  expect(validate(mix)).toBe(false)
  expect(() => readMix(mix)).toThrow()
})
