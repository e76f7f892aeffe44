import { signal } from '@preact/signals-core'
import { decode, type MidiMessage } from './messages.ts'

export interface PortEvents {
  onMessage(port: string, message: MidiMessage): void
  /** Called when a port is connected or disconnected. */
  onConnectionChange(port: string): void
}

interface PortPair {
  readonly input: MIDIInput
  readonly output: MIDIOutput | undefined
}

/** Connected ports by name. A second of the same name is "NAME (2)". */
function byName<T extends MIDIPort>(ports: ReadonlyMap<string, T>): Map<string, T> {
  const named = new Map<string, T>()
  for (const port of ports.values()) {
    if (port.state !== 'connected') continue
    const first = port.name || 'Unnamed port'
    let name = first
    for (let count = 2; named.has(name); count++) name = `${first} (${count})`
    named.set(name, port)
  }
  return named
}

/** A device's two ports may differ by a word, as "MIDIIN2 (Desk)" and "MIDIOUT2 (Desk)" do. */
function withoutDirection(name: string): string {
  return name.replace(/(?<=\b|midi)(in|out)(put)?(?![a-z])/gi, '')
}

/**
 * The connected controllers, each an input port with its matching output. They are keyed by name, because port ids
 * change between page loads.
 */
export class Ports {
  readonly names = signal<readonly string[]>([])
  readonly #events: PortEvents
  #access: MIDIAccess | undefined
  #pairs = new Map<string, PortPair>()

  constructor(events: PortEvents) {
    this.#events = events
  }

  /** Listens to the ports of this access. Undefined releases all ports. */
  use(access: MIDIAccess | undefined): void {
    if (this.#access) this.#access.onstatechange = null
    this.#access = access
    if (access) access.onstatechange = (): void => this.#scan()
    this.#scan()
  }

  send(port: string, bytes: number[]): void {
    const output = this.#pairs.get(port)?.output
    if (!output || (bytes[0] === 0xf0 && !this.#access?.sysexEnabled)) return
    try {
      output.send(bytes)
    } catch {
      // The device has just been unplugged. All feedback is sent again when it reconnects.
    }
  }

  #scan(): void {
    const before = this.#pairs
    const outputs = byName<MIDIOutput>(this.#access?.outputs ?? new Map())
    const outputFor = (name: string): MIDIOutput | undefined =>
      outputs.get(name) ??
      [...outputs].find(([each]) => withoutDirection(each) === withoutDirection(name))?.[1]
    const inputs = byName<MIDIInput>(this.#access?.inputs ?? new Map())
    const now = new Map([...inputs].map(([name, input]) => [name, { input, output: outputFor(name) }]))
    const changed = [...new Set([...before.keys(), ...now.keys()])].filter(
      (name) =>
        before.get(name)?.input !== now.get(name)?.input ||
        before.get(name)?.output !== now.get(name)?.output,
    )
    if (!changed.length) return
    this.#pairs = now
    for (const { input } of before.values()) input.onmidimessage = null
    for (const [name, { input }] of now) {
      input.onmidimessage = ({ data }): void => {
        const message = decode(data ?? [])
        if (message) this.#events.onMessage(name, message)
      }
    }
    this.names.value = [...now.keys()]
    for (const name of changed) this.#events.onConnectionChange(name)
  }
}
