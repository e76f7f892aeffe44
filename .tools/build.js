import { build } from 'vite'

const quiet = { logLevel: 'warn' }

// The application, with the package's browser entry points beside it so that they share its chunks.
await build({
  ...quiet,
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

// The widgets are Preact components, so they use the host's own Preact.
await build({
  ...quiet,
  publicDir: false,
  build: {
    outDir: 'dist/widgets',
    lib: { entry: 'src/widgets/index.ts', formats: ['es'], fileName: 'index' },
    rolldownOptions: { external: /^preact($|\/)/ },
  },
})

await build({
  ...quiet,
  publicDir: false,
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
