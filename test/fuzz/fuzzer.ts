import { fork } from 'node:child_process'
import { mkdtempSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'vite'
import { afterAll, beforeAll } from 'vitest'
import viteConfig from '../../vite.config.js'
import { scratchFolder } from '../media/support/ffmpeg.ts'
import { randomFor } from './mutate.ts'

const { FUZZ_SEED = '1', FUZZ_SCALE = '1' } = process.env
/** A case takes milliseconds, so only a hang reaches this, even on a busy machine. */
const HANG_MS = 30_000
/** No input is over 1 MB. This leaves room for a WebAssembly decoder, and for garbage that is not yet collected. */
const MAX_GROWN_BYTES = 128 * 2 ** 20
const MAX_MESSAGE_LENGTH = 2000

/** The engine's own errors are no sentences, and a sentence that shows a missing value explains nothing. */
function isClear({ message }, refusal) {
  const isSentence = /[.?]$/.test(message) && message.length <= MAX_MESSAGE_LENGTH
  return isSentence && refusal.test(message) && !/\bundefined\b|\bNaN\b|\[object /.test(message)
}

/** Bundles a module that calls `serve`, and returns a function that fuzzes one of its parsers. */
export function useFuzzer(moduleUrl) {
  const scratch = scratchFolder()
  let child = null
  let log = ''

  beforeAll(async () => {
    await build({
      ...viteConfig({ command: 'build', mode: 'test' }),
      configFile: false,
      logLevel: 'error',
      publicDir: false,
      ssr: { noExternal: true },
      build: {
        ssr: true,
        outDir: scratch(),
        rolldownOptions: { input: { child: fileURLToPath(moduleUrl) } },
      },
    })
    writeFileSync(scratch('package.json'), '{"type":"module"}')
  })
  afterAll(() => child?.kill('SIGKILL'))

  /** Resolves with the child's next message, or with how it failed to send one. */
  function answer(timeoutMs) {
    return new Promise((resolve) => {
      let hung = false
      const timer = setTimeout(() => {
        hung = child.kill('SIGKILL')
      }, timeoutMs)
      const settle = (result) => {
        clearTimeout(timer)
        child.off('message', settle).off('close', onClose)
        resolve(result)
      }
      const onClose = () => {
        settle({ fault: hung ? 'hangs' : `crashes: ${log.slice(-2000)}` })
        child = null
      }
      child.on('message', settle).on('close', onClose)
    })
  }

  async function parse(parser, input, hangMs) {
    if (!child) {
      const options = { execArgv: ['--max-old-space-size=256'], serialization: 'advanced' }
      child = fork(scratch('child.js'), { ...options, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] })
      child.stderr.on('data', (text) => {
        log += text
      })
      const { fault } = await answer(HANG_MS)
      if (fault) throw new Error(`The fuzzer's process ${fault}`)
    }
    log = ''
    child.send({ parser, input })
    return answer(hangMs)
  }

  /**
   * Gives `parser` the `valid` input and then `runs` mutations of it, and throws at the first fault. `refusal` matches
   * the errors that the parser may give. Returns how many of the mutations it refused.
   */
  return async function fuzz({ name, parser, valid, mutate, runs, refusal, hangMs = HANG_MS }) {
    const first = await parse(parser, Buffer.from(valid), HANG_MS)
    if (first.fault || first.error)
      throw new Error(`The valid input fails: ${first.fault ?? first.error.stack}`)
    let refused = 0
    for (let run = 0; run < runs * Number(FUZZ_SCALE); run++) {
      const input = mutate(valid, randomFor(`${FUZZ_SEED} ${name} ${run}`))
      let { fault, error, grownBytes } = await parse(parser, input, hangMs)
      if (grownBytes > MAX_GROWN_BYTES) fault = `takes ${Math.round(grownBytes / 2 ** 20)} MB`
      if (error && !isClear(error, refusal)) fault = `throws an unclear error: ${error.stack.slice(0, 3000)}`
      if (fault) {
        const path = join(mkdtempSync(join(tmpdir(), 'gangway-fuzz-')), 'input')
        writeFileSync(path, input)
        throw Object.assign(new Error(`Case ${run} of seed ${FUZZ_SEED}, kept as ${path}, ${fault}`), {
          path,
        })
      }
      if (error) refused++
    }
    return refused
  }
}
