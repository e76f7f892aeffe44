import type { IClientOptions, MqttClient } from 'mqtt'
import type { PanelValues } from '../../widgets/panel/panel-values.ts'
import { checkSettings } from './broker-settings.ts'
import { Clock } from './clock.ts'
import { explainFailure } from './failures.ts'
import { Mirror } from './mirror.ts'
import { checkBase, type MirrorForm } from './mirror-wire.ts'
import { DEFAULT_PREFIX, newGuid } from './topics.ts'

export interface MirrorSettings {
  readonly url: string
  readonly base?: string
  readonly form?: MirrorForm
  readonly username?: string
  readonly password?: string
}

/** Hears why the values are not mirrored, and undefined once they are. */
type Report = (problem: string | undefined) => void

/** Mirrors the values until the returned function is called. */
export function mirrorPanel(values: PanelValues, settings: MirrorSettings, onProblem: Report): () => void {
  try {
    return start(values, settings, onProblem)
  } catch (error) {
    onProblem((error as Error).message)
    return () => {}
  }
}

function start(values: PanelValues, settings: MirrorSettings, onProblem: Report): () => void {
  const { url, username, password } = checkSettings({ ...settings, prefix: DEFAULT_PREFIX })
  const base = checkBase(settings.base ?? `${DEFAULT_PREFIX}/panel`)
  // Made before MQTT is fetched, so that nothing moved meanwhile is missed.
  const mirror = new Mirror(values, base, settings.form ?? 'val')
  const clock = new Clock()
  let client: MqttClient | undefined
  let closed = false
  const report: Report = (problem) => {
    if (!closed) onProblem(problem)
  }

  import('mqtt')
    .then(({ default: mqtt }) => {
      if (closed) return
      client = mqtt.connect(url, {
        clientId: newGuid(),
        // MQTT 3.1.1 takes no password without a user name.
        username: username ?? (password ? 'gangway' : undefined),
        password,
        resubscribe: false,
        queueQoSZero: false,
        reconnectOnConnackError: true,
        // The library's own worker comes from a blob: URL, which `script-src 'self'` forbids.
        timerVariant: {
          set: (run: () => void, periodMs: number): unknown => clock.every(periodMs, run),
          clear: (cancel: () => void): void => cancel(),
        } as unknown as IClientOptions['timerVariant'],
      })
      carry(client, url, mirror, base ? `${base}/#` : '#', report)
    })
    .catch((error: Error) => report(explainFailure(url, error, false)))

  return () => {
    closed = true
    mirror.close()
    clock.close()
    client?.removeAllListeners('message').end(!client.connected)
  }
}

function carry(client: MqttClient, url: string, mirror: Mirror, filter: string, report: Report): void {
  let failure: Error | undefined
  client.on('connect', () => {
    client.subscribe(filter, (error) => {
      if (!client.connected) return
      report(error ? 'The broker does not let this panel subscribe.' : undefined)
      if (!error) mirror.online((topic, payload) => client.publish(topic, payload, { retain: true }))
    })
  })
  client.on('message', (topic, payload, { retain }) => mirror.receive(topic, payload.toString(), retain))
  client.on('error', (error) => {
    failure ??= error
  })
  client.on('close', () => {
    mirror.offline()
    report(explainFailure(url, failure, false))
    failure = undefined
  })
}
