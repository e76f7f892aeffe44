import { readFileSync, rmSync } from 'node:fs'
import { dirname } from 'node:path'
import { expect, test } from 'vitest'
import { useFuzzer } from './fuzzer.ts'
import { mutateBytes } from './mutate.ts'

const fuzz = useFuzzer(new URL('./faulty-parsers.ts', import.meta.url))

test.for([
  ['loops for ever', 'loop', /hangs/, 100],
  ['never answers', 'wait', /hangs/, 100],
  ['ends its process', 'exit', /crashes/],
  ['leaves a rejection unhandled', 'reject', /crashes.*Nobody handles this/s],
  ['reserves a buffer of 256 MB', 'reserve', /takes 25\d MB/],
  ['reads past the end', 'overrun', /unclear error: RangeError/],
  ["passes on a library's error", 'vague', /unclear error: Error: Assertion failed/],
  ['puts a missing value in its error', 'blank', /unclear error: Error: The file has undefined/],
])('the fuzzer reports a parser that %s, and keeps the input', async ([name, parser, fault, hangMs]) => {
  const target = { name, parser, valid: 'valid', mutate: mutateBytes, runs: 20, refusal: /^The file/, hangMs }
  const error = await fuzz(target).catch((thrown) => thrown)
  expect(error.message).toMatch(fault)
  expect(readFileSync(error.path, 'latin1')).not.toBe('valid')
  rmSync(dirname(error.path), { recursive: true })
})
