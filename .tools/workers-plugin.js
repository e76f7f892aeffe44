import { basename, dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, parseAst } from 'vite'
import { kernels } from './kernels-plugin.js'

const STARTER = fileURLToPath(new URL('start-worker.js', import.meta.url))
const NEW_WORKER =
  /new Worker\(\s*new URL\('([^']+)', import\.meta\.url\),\s*\{\s*type: 'module',?\s*\},?\s*\)/g
const LAZY_IMPORT = /\bimport\((["'`])\.\/([\w.-]+\.js)\1\)/g
/** Vite turns a smaller file into a data: URL, and a worker from one has no origin, and so no storage. */
const LEAST_BYTES = 4096
// Each file is asked for once: WebKit fails a second import of a module that is still awaiting its own.
const LOADER =
  'self.importFile=((files,asked)=>name=>asked[name]??=import(/* @vite-ignore */files[name]))(JSON.parse(self.name),{});'

/** Makes a chunk find the others by name, where it had their paths. */
function unlink({ code, fileName, isEntry, imports }) {
  // Messages would be lost while it waited.
  if (isEntry && imports.length) throw new Error(`The worker ${fileName} must start from one file.`)
  let text = code
  for (const { type, start, end, source, specifiers } of parseAst(code).body.toReversed()) {
    if (!source) continue
    if (type !== 'ImportDeclaration' || !specifiers.every(({ imported }) => imported))
      throw new Error(`${fileName} may import only by name: ${code.slice(start, end)}`)
    const names = specifiers.map(({ imported, local }) => `${imported.name}:${local.name}`)
    const statement = `const{${names}}=await importFile("${basename(source.value)}");`
    text = text.slice(0, start) + statement + text.slice(end)
  }
  text = text.replace(LAZY_IMPORT, 'importFile("$2")')
  return (isEntry && text !== code ? LOADER + text : text).padEnd(LEAST_BYTES, '\n')
}

async function buildWorker(entry, plugins) {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'warn',
    publicDir: false,
    plugins: [kernels(), ...plugins],
    build: {
      write: false,
      target: 'es2022',
      lib: { entry, formats: ['es'] },
      rolldownOptions: {
        checks: { bundlerTimings: false },
        preserveEntrySignatures: 'allow-extension',
        output: { minify: true, entryFileNames: '[name]-[hash].js', chunkFileNames: '[name]-[hash].js' },
      },
    },
  })
  return output
}

/**
 * Builds workers that start from another origin, and survive a second bundling. A host's bundler copies and renames
 * each file that is named in `new URL(…, import.meta.url)`, but does not look inside it. So the page names all of a
 * worker's files in that way, and hands it their URLs. `plugins` are for each worker's own build.
 */
export function portableWorkers(plugins) {
  return {
    name: 'gangway-workers',
    enforce: 'pre',
    async transform(code, id) {
      if (!id.includes('/src/') || !code.includes('new Worker(')) return null
      let text = code
      for (const [call, path] of code.matchAll(NEW_WORKER)) {
        const chunks = await buildWorker(resolve(dirname(id), path), plugins)
        const files = chunks.map((chunk) => {
          const { fileName } = chunk
          const file = this.emitFile({ type: 'asset', fileName: `assets/${fileName}`, source: unlink(chunk) })
          return `'${fileName}': import.meta.ROLLUP_FILE_URL_${file}`
        })
        const entry = chunks.find(({ isEntry }) => isEntry).fileName
        text = text.replace(call, () => `startPortableWorker('${entry}', { ${files} })`)
      }
      if (text.includes('new Worker('))
        this.error("Write new Worker(new URL('PATH', import.meta.url), { type: 'module' }).")
      return `import { startWorker as startPortableWorker } from ${JSON.stringify(STARTER)};${text}`
    },
  }
}
