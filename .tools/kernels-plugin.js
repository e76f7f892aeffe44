import { createHash } from 'node:crypto'
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises'

const CACHE = new URL('../node_modules/.cache/kernels/', import.meta.url)
const COMPILER = new URL('../node_modules/assemblyscript/package.json', import.meta.url)
const SUFFIX = '.as.ts?wasm'
/** Past the control characters and quotes, which would need escapes. */
const SHIFT = 40
const FLAGS = ['-O3', '--runtime', 'stub', '--noAssert', '--enable', 'simd', '--importMemory']

async function compile(file) {
  const asc = await import('assemblyscript/asc')
  let binary
  const { error, stderr } = await asc.main([file, '--outFile', 'kernel.wasm', ...FLAGS], {
    writeFile(_name, contents) {
      binary = contents
    },
  })
  if (error) throw new Error(`${file} does not compile:\n${stderr}`)
  return binary
}

/** Starting the compiler takes seconds. A kernel is one file with no imports, so its text is its identity. */
async function compileOnce(file) {
  const hash = createHash('sha256').update(FLAGS.join())
  for (const input of [file, COMPILER]) hash.update(await readFile(input))
  const cached = new URL(hash.digest('hex'), CACHE)
  return readFile(cached).catch(async () => {
    const binary = await compile(file)
    const partial = new URL(crypto.randomUUID(), CACHE)
    await mkdir(CACHE, { recursive: true })
    await writeFile(partial, binary)
    await rename(partial, cached)
    return binary
  })
}

/**
 * `import bytes from './x.as.ts?wasm'` gives the compiled AssemblyScript module as a Uint8Array. A worklet has
 * neither `fetch` nor `atob`, so it is a string, with a character for each byte: that also gzips far better than base64.
 */
export function kernels() {
  return {
    name: 'gangway-kernels',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(SUFFIX)) return null
      const file = id.slice(0, -'?wasm'.length)
      this.addWatchFile(file)
      const text = Array.from(await compileOnce(file), (byte) => String.fromCharCode(byte + SHIFT)).join('')
      return `export default Uint8Array.from(${JSON.stringify(text)}, (each) => each.charCodeAt(0) - ${SHIFT})`
    },
  }
}
