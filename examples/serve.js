// Serves the example pages on this machine: `npm run examples`. Any static server would do as well.
import { fileURLToPath } from 'node:url'
import { preview } from 'vite'
import { makeStems } from './make-stems.js'

const PAGES = ['band.html', 'practice.html', 'own-ui.html']

/** The rest of the checkout is not for serving. */
function onlyExamples(request, response, next) {
  const { pathname } = new URL(request.url, 'http://localhost')
  if (/^\/(examples|dist)(\/[\w-][\w.-]*)+$/.test(pathname)) next()
  else response.writeHead(404).end()
}

await makeStems()
const server = await preview({
  configFile: false,
  root: fileURLToPath(new URL('.', import.meta.url)),
  appType: 'mpa',
  logLevel: 'error',
  build: { outDir: '..' },
  preview: { host: '127.0.0.1', port: Number(process.env.PORT ?? 4173) },
  plugins: [
    {
      name: 'only-examples',
      configurePreviewServer: ({ middlewares }) => void middlewares.use(onlyExamples),
    },
  ],
})
const { port } = server.httpServer.address()
console.log(PAGES.map((page) => `http://127.0.0.1:${port}/examples/${page}`).join('\n'))
