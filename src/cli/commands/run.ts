import { extname } from 'node:path'
import { linkMqtt, type MqttLink } from '../../control/mqtt/link.ts'
import { BIT_DEPTHS } from '../../media/export/export-settings.ts'
import { layoutOf } from '../../mix/mix.ts'
import { LAYOUTS } from '../../mix/spatial/layouts.ts'
import { Session } from '../../mixer/session.ts'
import { oneOf, readArguments, SWITCH, TEXT, UsageError } from '../arguments.ts'
import { readBrokerUrl, readPrefix } from '../broker/broker-url.ts'
import { readInputs } from '../files/inputs.ts'
import { refuseOverwriting } from '../files/output-file.ts'
import { rateOf, withSources } from '../files/sources.ts'
import { Interrupts } from '../interrupts.ts'
import { NO_OUTPUT, standardOutput, wavOutput } from '../run/run-output.ts'
import { TimerHost } from '../run/timer-host.ts'

/** Says each change of state, and each problem, on standard error. */
function narrate(session: Session, link: MqttLink): void {
  let said = ''
  link.status.subscribe(({ state, reason }) => {
    const text = `Broker: ${state}.${reason ? ` ${reason}` : ''}`
    if (state === 'connecting' || text === said) return
    said = text
    console.error(text)
  })
  session.problems.list.subscribe((problems) => {
    const newest = problems.at(-1)
    if (newest) console.error(`${newest.name}: ${newest.reason}`)
  })
}

export async function run(args: readonly string[]): Promise<void> {
  const { flags, paths } = readArguments(args, {
    broker: TEXT,
    prefix: TEXT,
    bits: TEXT,
    stamps: SWITCH,
    output: { ...TEXT, short: 'o' },
  })
  const path = flags.output ?? (paths.at(-1) === '-' ? '-' : undefined)
  const mixPaths = paths.filter((each) => each !== '-')
  if (!mixPaths.length) throw new UsageError('Name a mix to run.')
  if (!flags.broker) throw new UsageError('Name the broker with --broker.')
  if (path && path !== '-' && extname(path).toLowerCase() !== '.wav')
    throw new UsageError(`Cannot write ${path}: it must end in .wav.`)
  const bits = oneOf('bits', flags.bits ?? '24', BIT_DEPTHS)
  const { url, ...credentials } = readBrokerUrl(flags.broker)
  const broker = { ...credentials, url: url.href, prefix: readPrefix(flags.prefix) }

  const interrupts = new Interrupts()
  const stop = interrupts.signal
  const inputs = await readInputs(mixPaths, { stamps: flags.stamps, interrupts })
  if (path) await refuseOverwriting(path, inputs.paths)
  const { mix } = inputs
  const sampleRate = await rateOf(inputs)
  const { speakers, channelMask } = LAYOUTS[mix.values.has('monitor/mode') ? 'stereo' : layoutOf(mix)]
  const format = { sampleRate, channels: speakers.length, channelMask, bits }

  await withSources(inputs, { sampleRate, stop }, async (sources) => {
    const output = path === '-' ? standardOutput(format) : path ? wavOutput(path, format) : NO_OUTPUT
    let fail: (error: unknown) => void
    const ended = new Promise<void>((resolve, reject) => {
      fail = reject
      if (stop.aborted) resolve()
      stop.addEventListener('abort', () => resolve())
      // A reader that has had enough is no failure.
      process.stdout.on('error', (error: NodeJS.ErrnoException) =>
        error.code === 'EPIPE' ? resolve() : reject(error),
      )
    })
    const session = new Session({
      sampleRate,
      shapeOf: (src) => sources.get(src),
      checkRecording() {
        throw new Error('Recording needs the console in a browser: gangway run has no input.')
      },
      createHost: (_rate, _device, events) =>
        new TimerHost({ ...format, sources, output, onFailure: fail }, events),
    })
    await session.loadHrtfIfNeeded(mix)
    session.load(mix)
    session.write({ 'transport/playing': true }, 'api')
    const link = linkMqtt(session, broker)
    narrate(session, link)
    interrupts.isExpected = true
    try {
      await ended
    } finally {
      session.engine.close()
      output.close()
      await link.close()
      await session.dispose()
    }
  })
}
