const SUFFIX = '.as.ts?wasm'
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

/**
 * `import bytes from './x.as.ts?wasm'` gives the compiled AssemblyScript module as a Uint8Array. The bytes are
 * written as a literal because a worklet has neither `fetch` nor `atob`.
 */
export function kernels() {
  return {
    name: 'gangway-kernels',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(SUFFIX)) return null
      const file = id.slice(0, -'?wasm'.length)
      this.addWatchFile(file)
      return `export default new Uint8Array([${await compile(file)}])`
    },
  }
}
