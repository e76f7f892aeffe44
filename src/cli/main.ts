#!/usr/bin/env node
import { UsageError } from './arguments.ts'

const USAGE = `Usage:
  gangway serve [MIX | FILES…] [--port N] [--mqtt-port N] [--lan] [--broker URL] [--prefix P] [--stamps]
      Serves the mixer and an MQTT broker, with the mix or the files open, and prints its URL.
  gangway render MIX | FILES… -o OUT [--bits 16|24|32f] [--kbps N] [--rate HZ] [--layout L] [--binaural]
                 [--adm] [--stems] [--lufs N] [--from SECONDS] [--to SECONDS] [--stamps]
      Mixes to a .wav, .flac, .mp3 or .opus file, with the same samples as the browser gives.
  gangway measure FILE [--json]
      Prints a file's loudness, loudness range, true peak, and each channel's peak and RMS.
  gangway run MIX | FILES… --broker URL [--prefix P] [-o OUT.wav | -o -] [--bits 16|24|32f] [--stamps]
      Plays in real time with no screen, driven by MQTT, to a file or as raw float to standard output.

MIX is a mix file or a .gangway bundle. FILES are audio files, folders or zips; --stamps places them by their
BWF time stamps.
`

/** Commands are imported on demand, so that a render does not load the broker's code. */
const COMMANDS = new Map<string, () => Promise<(args: readonly string[]) => Promise<void>>>([
  ['serve', async () => (await import('./commands/serve.ts')).serve],
  ['render', async () => (await import('./commands/render.ts')).render],
  ['measure', async () => (await import('./commands/measure.ts')).measure],
  ['run', async () => (await import('./commands/run.ts')).run],
])

async function main([name, ...args]: readonly string[]): Promise<void> {
  if (name === 'help' || [name, ...args].some((arg) => arg === '--help' || arg === '-h')) {
    process.stdout.write(USAGE)
    return
  }
  const load = COMMANDS.get(name ?? '')
  if (!load) throw new UsageError(name ? `Unknown command "${name}".` : 'Name a command.')
  const command = await load()
  await command(args)
}

main(process.argv.slice(2)).catch((error: Error) => {
  const misused = error instanceof UsageError
  process.stderr.write(`gangway: ${error.message}\n${misused ? `\n${USAGE}` : ''}`)
  process.exitCode = misused ? 2 : 1
})
