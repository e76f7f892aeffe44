/** MIDI ports with no hardware behind them. It uses nothing from outside itself, so that a page can be given its text. */
export function fakeMidi({ granted = true, allow = true, allowSysex = true, devices = ['Box'] } = {}) {
  const accesses = []
  const plugged = new Map()
  let lastId = 0

  function add(access, name) {
    const port = () => ({ id: String(++lastId), name, state: 'connected' })
    const [input, output] = [port(), port()]
    output.send = (bytes) => {
      if (bytes[0] === 0xf0 && !access.sysexEnabled) midi.faults.push('SysEx without permission')
      else if (bytes.slice(1, bytes[0] === 0xf0 ? -1 : undefined).some((byte) => byte !== (byte & 0x7f)))
        midi.faults.push(`Bad data: ${bytes}`)
      else midi.sent.push([...bytes])
    }
    access.inputs.set(input.id, input)
    access.outputs.set(output.id, output)
    plugged.get(name).push(input, output)
    access.onstatechange?.({ port: input })
  }

  const midi = {
    sent: [],
    faults: [],
    prompts: 0,
    plug(name) {
      plugged.set(name, [])
      for (const access of accesses) add(access, name)
    },
    unplug(name) {
      for (const port of plugged.get(name)) port.state = 'disconnected'
      plugged.delete(name)
      for (const access of accesses) access.onstatechange?.({})
    },
    play(name, ...messages) {
      for (const bytes of messages)
        for (const port of plugged.get(name)) port.onmidimessage?.({ data: Uint8Array.from(bytes) })
    },
    permissions: {
      query: async ({ sysex }) => ({ state: granted && (allowSysex || !sysex) ? 'granted' : 'prompt' }),
    },
    async requestMIDIAccess({ sysex }) {
      if (!granted) midi.prompts++
      if (!allow || (sysex && !allowSysex)) throw new DOMException('Denied', 'NotAllowedError')
      granted = true
      const access = { inputs: new Map(), outputs: new Map(), sysexEnabled: sysex }
      accesses.push(access)
      for (const name of plugged.keys()) add(access, name)
      return access
    },
  }
  for (const name of devices) midi.plug(name)
  return midi
}
