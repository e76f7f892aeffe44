import type { IClientOptions, MqttClient } from 'mqtt'
import type { PanelValues } from '../../widgets/panel/panel-values.ts'
import { BackgroundTimers } from './background-timers.ts'
import { checkSettings } from './broker-settings.ts'
import { describeConnectionError } from './connection-errors.ts'
import { checkBase, type PayloadFormat } from './panel-messages.ts'
import { PanelSync } from './panel-sync.ts'
import { DEFAULT_PREFIX, newGuid } from './topics.ts'

export interface PanelSyncSettings {
  readonly url: string
  readonly base?: string
  readonly format?: PayloadFormat
  readonly username?: string
  readonly password?: string
}

/** Called with the reason that syncing has failed, or with undefined once it works. */
type ProblemListener = (problem: string | undefined) => void

/** Connects to a broker, and syncs the panel's values through it until the returned function is called. */
export function syncPanel(
  values: PanelValues,
  settings: PanelSyncSettings,
  onProblem: ProblemListener,
): () => void {
  try {
    return start(values, settings, onProblem)
  } catch (error) {
    onProblem((error as Error).message)
    return () => {}
  }
}

function start(values: PanelValues, settings: PanelSyncSettings, onProblem: ProblemListener): () => void {
  const { url, username, password } = checkSettings({ ...settings, prefix: DEFAULT_PREFIX })
  const base = checkBase(settings.base ?? `${DEFAULT_PREFIX}/panel`)
  // Created before the MQTT library is loaded, so that changes made in the meantime are queued.
  const sync = new PanelSync(values, base, settings.format ?? 'val')
  const timers = new BackgroundTimers()
  let client: MqttClient | undefined
  let closed = false
  const report: ProblemListener = (problem) => {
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
          set: (run: () => void, periodMs: number): unknown => timers.every(periodMs, run),
          clear: (cancel: () => void): void => cancel(),
        } as unknown as IClientOptions['timerVariant'],
      })
      attachClient(client, url, sync, base ? `${base}/#` : '#', report)
    })
    .catch((error: Error) => report(describeConnectionError(url, error, false)))

  return () => {
    closed = true
    sync.close()
    timers.close()
    client?.removeAllListeners('message').end(!client.connected)
  }
}

function attachClient(
  client: MqttClient,
  url: string,
  sync: PanelSync,
  filter: string,
  report: ProblemListener,
): void {
  let failure: Error | undefined
  client.on('connect', () => {
    client.subscribe(filter, (error) => {
      if (!client.connected) return
      report(error ? 'The broker does not let this panel subscribe.' : undefined)
      if (!error) sync.online((topic, payload) => client.publish(topic, payload, { retain: true }))
    })
  })
  client.on('message', (topic, payload, { retain }) => sync.receive(topic, payload.toString(), retain))
  client.on('error', (error) => {
    failure ??= error
  })
  client.on('close', () => {
    sync.offline()
    report(describeConnectionError(url, failure, false))
    failure = undefined
  })
}
