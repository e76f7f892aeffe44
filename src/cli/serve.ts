import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { fileURLToPath } from 'node:url'
import { readArguments, TEXT, UsageError } from './arguments.ts'
import { readInputs } from './inputs.ts'
import { respond } from './respond.ts'
import { buildSite } from './site.ts'

const HOST = '127.0.0.1'
/** A browser keeps storage by port, so the usual one is tried first, and then those after it. */
const USUAL_PORT = 4290
const PORTS_TO_TRY = 20

export async function serve(args: readonly string[]): Promise<void> {
  const { flags, paths } = readArguments(args, { port: TEXT })
  if (flags.port !== undefined && !(/^\d+$/.test(flags.port) && Number(flags.port) <= 65535)) {
    throw new UsageError(`--port must be a number from 0 to 65535, not "${flags.port}".`)
  }
  const inputs = paths.length ? await readInputs(paths) : undefined
  // Where the build puts the application, seen from the built command.
  const site = await buildSite(fileURLToPath(new URL(/* @vite-ignore */ '../app', import.meta.url)), inputs)
  const server = createServer((request, response) => void respond(site, request, response))
  await (flags.port === undefined
    ? listen(server, USUAL_PORT, PORTS_TO_TRY)
    : listen(server, Number(flags.port), 1))

  console.log(`http://${HOST}:${(server.address() as AddressInfo).port}/`)
  console.error('Gangway is serving at that address. Ctrl+C stops it.')
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => server.close().closeAllConnections())
}

async function listen(server: Server, port: number, tries: number): Promise<void> {
  try {
    await once(server.listen(port, HOST), 'listening')
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'EADDRINUSE' && tries > 1) return listen(server, port + 1, tries - 1)
    throw new Error(
      `Port ${port} ${code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${code})`}. Choose another with --port.`,
    )
  }
}
