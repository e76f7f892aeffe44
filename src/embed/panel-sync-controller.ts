import { type PanelSyncSettings, syncPanel } from '../control/mqtt/panel-connection.ts'
import type { PanelValues } from '../widgets/panel/panel-values.ts'

export interface BrokerCredentials {
  readonly username?: string
  readonly password?: string
}

type Host = HTMLElement & { readonly credentials?: BrokerCredentials }

/** Keeps a `<gangway-panel>` on the broker that its attributes name. MQTT is fetched only if they name one. */
export class PanelSyncController {
  /** Why the panel is not synced, though it should be. */
  problem: string | undefined
  readonly #host: Host
  readonly #onProblem: () => void
  #current: { values: PanelValues; settings: string; stop?: () => void } | undefined

  constructor(host: Host, onProblem: () => void) {
    this.#host = host
    this.#onProblem = onProblem
  }

  update(values: PanelValues | undefined): void {
    const settings = this.#host.isConnected ? this.#settings() : undefined
    const wanted = values && settings && { values, settings: JSON.stringify(settings) }
    if (wanted?.values === this.#current?.values && wanted?.settings === this.#current?.settings) return
    this.#current?.stop?.()
    this.#current = wanted
    this.problem = undefined
    if (!this.#current || !settings) return
    this.#current.stop = syncPanel(this.#current.values, settings, this.#report)
  }

  readonly #report = (problem: string | undefined): void => {
    if (problem === this.problem) return
    this.problem = problem
    this.#onProblem()
  }

  #settings(): PanelSyncSettings | undefined {
    const host = this.#host
    const url = host.getAttribute('broker')
    if (!url) return undefined
    const format = host.getAttribute('payload') === 'value' ? 'value' : 'val'
    const { username, password } = host.credentials ?? {}
    return { url, base: host.getAttribute('base') ?? undefined, format, username, password }
  }
}
