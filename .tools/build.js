import { build } from 'vite'
import { writeDeclarations } from './declarations.js'
import { Licences } from './licences/licences-plugin.js'
import { writeMixSchema } from './mix-schema.js'
import { offline } from './offline-plugin.js'
import { portableWorkers } from './workers-plugin.js'

const quiet = { logLevel: 'warn' }
const licences = new Licences()

/** Vite wraps each lazy import to preload for it. Nothing is preloaded, and a host's bundler trips on the wrapper. */
const plainImports = {
  name: 'gangway-plain-imports',
  configResolved({ plugins }) {
    const others = plugins.filter(({ name }) => !/build-import-analysis|import-analysis-build/.test(name))
    plugins.splice(0, plugins.length, ...others)
  },
  // zip.js can import a codec from any URL. It is never asked to, but webpack would warn of it.
  generateBundle(_options, bundle) {
    for (const chunk of Object.values(bundle).filter(({ name }) => name?.startsWith('zip-core')))
      chunk.code = chunk.code.replace(
        /await import\((?=\w)/g,
        '$&/* webpackIgnore: true *//* @vite-ignore */',
      )
  },
}

// The widgets are Preact components, so they use the host's own Preact.
await build({
  ...quiet,
  publicDir: false,
  plugins: [licences.gather()],
  build: {
    outDir: 'dist/widgets',
    lib: { entry: 'src/widgets/public.ts', formats: ['es'], fileName: 'index' },
    rolldownOptions: { external: /^preact($|\/)/ },
  },
})

await build({
  ...quiet,
  publicDir: false,
  plugins: [licences.gather()],
  build: {
    outDir: 'dist/cli',
    ssr: true,
    target: 'node20',
    // All in one folder, from which `serve` finds the application.
    rolldownOptions: {
      input: { gangway: 'src/cli/main.ts' },
      output: { chunkFileNames: '[name]-[hash].js' },
    },
  },
})

// The application, with the package's browser entry points beside it so that they share its chunks. It is last,
// because it carries the licences of all three builds.
await build({
  ...quiet,
  plugins: [
    portableWorkers([licences.gather()]),
    plainImports,
    licences.gather(),
    licences.emit('licences.txt'),
    offline(),
  ],
  worker: { plugins: () => [licences.gather()] },
  build: {
    rolldownOptions: {
      input: {
        app: 'index.html',
        gallery: 'gallery.html',
        remote: 'remote.html',
        mixer: 'src/mixer/index.ts',
        element: 'src/embed/element.ts',
      },
      // So that the console does not fetch the controls that only panels and the stage use.
      treeshake: { moduleSideEffects: (id) => !id.includes('/src/widgets/') },
      preserveEntrySignatures: 'strict',
      output: {
        entryFileNames: ({ name }) =>
          ['app', 'gallery', 'remote'].includes(name) ? 'assets/[name]-[hash].js' : '[name].js',
      },
    },
  },
})

writeDeclarations(['mixer/index', 'embed/element', 'widgets/public'], 'dist/types')
await writeMixSchema('dist/mix.schema.json')
