import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { CLI } from '../support/app.js'
import { readWav, signal } from '../support/signals.ts'
import { SOURCES } from './sources.ts'

/** A temporary folder with every source in it, where a build's command is run. */
export function openFolder(cli = CLI) {
  const path = mkdtempSync(join(tmpdir(), 'gangway-release-'))
  const write = (name, content) => {
    const raw = typeof content === 'string' || content instanceof Uint8Array
    mkdirSync(dirname(join(path, name)), { recursive: true })
    writeFileSync(join(path, name), raw ? content : JSON.stringify(content))
    return name
  }
  for (const [name, bytes] of Object.entries(SOURCES)) write(name, bytes)

  const running = []
  function start(...args) {
    const env = { ...process.env, GANGWAY_CONFIG_DIR: join(path, 'config') }
    const child = spawn(process.execPath, [cli, ...args], { cwd: path, env })
    const [output, errors] = [[], []]
    child.stdout.on('data', (bytes) => output.push(bytes))
    child.stderr.on('data', (bytes) => errors.push(bytes))
    const stdout = () => Buffer.concat(output)
    const stderr = () => String(Buffer.concat(errors))
    const ended = once(child, 'close').then(([status]) => ({
      status,
      stdout: String(stdout()),
      stderr: stderr(),
    }))
    running.push({ child, ended })
    return {
      ended,
      stdout,
      stderr,
      async printed(enough) {
        while (!enough(stdout()))
          if (!Array.isArray(await Promise.race([once(child.stdout, 'data'), ended])))
            throw new Error(`gangway ${args[0]} ended: ${stderr()}`)
        return stdout()
      },
      stop(name = 'SIGTERM') {
        child.kill(name)
        return ended
      },
    }
  }

  async function serve(...args) {
    const server = start('serve', '--port', '0', ...args)
    const [url] = String(await server.printed((bytes) => bytes.includes('\n'))).split('\n')
    const info = await (await fetch(`${url}server.json`)).json()
    return { ...server, url, info, tcp: `mqtt://127.0.0.1:${info.mqttPort}` }
  }

  const read = (name) => readFileSync(join(path, name))
  return {
    path,
    write,
    read,
    start,
    serve,
    wav: (name) => readWav(read(name)),
    run: (...args) => start(...args).ended,
    /** Also ends whatever is still running there. */
    async remove() {
      for (const { child } of running) child.kill('SIGKILL')
      await Promise.all(running.map(({ ended }) => ended))
      rmSync(path, { recursive: true, force: true })
    },
  }
}

/** Two planes from interleaved 32-bit floats. */
export const stereoOf = (bytes, frames = Math.floor(bytes.length / 8)) =>
  [0, 1].map((side) => signal(frames, (frame) => bytes.readFloatLE(8 * frame + 4 * side)))

/** The rate and planes that the command gives for one of `CASES`. */
export async function soundOf(folder, { mix, options = {}, monitored }) {
  folder.write('mix.json', mix)
  if (monitored) return monitor(folder, mix.sampleRate, monitored)
  const { range, ...rest } = options
  const flags = Object.entries({ ...rest, ...range }).map(([name, value]) =>
    value === true ? `--${name}` : `--${name}=${value}`,
  )
  rmSync(join(folder.path, 'out.wav'), { force: true })
  const { status, stderr } = await folder.run(
    'render',
    'mix.json',
    '-o',
    'out.wav',
    '--bits',
    '32f',
    ...flags,
  )
  if (status !== 0) throw new Error(stderr)
  return folder.wav('out.wav')
}

async function monitor(folder, rate, frames) {
  const server = await folder.serve()
  const player = folder.start('run', 'mix.json', '--broker', server.tcp, '-o', '-')
  try {
    return { rate, planes: stereoOf(await player.printed((bytes) => bytes.length >= 8 * frames), frames) }
  } finally {
    await player.stop()
    await server.stop()
  }
}
