import prefresh from '@prefresh/vite'
import { defineConfig } from 'vite'
import { kernels } from './.tools/kernels-plugin.js'

export default defineConfig(({ command, mode }) => ({
  base: './',
  plugins: [kernels(), command === 'serve' && mode !== 'test' && prefresh()],
  worker: {
    format: 'es',
    plugins: () => [kernels()],
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
  // The build that this dependency of standardized-audio-context offers to browsers is ES5, with Babel's helpers.
  resolve: { alias: { 'automation-events': 'automation-events/build/es2019/module.js' } },
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  server: { host: '127.0.0.1' },
  // Found late, these would make the dev server reload the page in mid-mix.
  optimizeDeps: {
    include: [
      '@preact/signals',
      '@preact/signals-core',
      '@wasm-audio-decoders/ogg-vorbis',
      '@zip.js/zip.js/lib/zip-core.js',
      'comlink',
      'idb',
      'jsonc-parser',
      'mediabunny',
      'mpg123-decoder',
      'mqtt',
      'opus-decoder',
      'preact',
      'preact/hooks',
      'preact/jsx-dev-runtime',
      'standardized-audio-context',
      'uqr',
      'valibot',
      'wasm-media-encoders',
    ],
  },
  build: {
    target: 'es2022',
    outDir: 'dist/app',
    assetsInlineLimit: 0,
    modulePreload: false,
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
}))
