import { type Mix, nameOf } from '../mix.ts'
import { parseAddress } from '../parameters/address.ts'

/** Where one channel or bus goes, by the ids of buses. */
export interface Wiring {
  /** `master`, `lfe`, `lfe2`, or `bus/ID`. */
  readonly output: string
  /** Those that are not off, or are automated. */
  readonly sends: readonly string[]
  /** The id of the channel that its compressor listens to. */
  readonly key: string | undefined
}

const SEND_GAIN = /\/send\/[^/]+\/gain$/
const WIRE = /^(ch|bus)\/[^/]+\/(output|comp\/key)$/

/** Whether the two mixes are wired differently at this address. */
export function rewires(before: Mix, after: Mix, address: string): boolean {
  if (SEND_GAIN.test(address)) return before.values.has(address) !== after.values.has(address)
  return WIRE.test(address) && before.values.get(address) !== after.values.get(address)
}

export function busOf(output: string): string | undefined {
  return output.startsWith('bus/') ? output.slice('bus/'.length) : undefined
}

/** Gives the wiring of an owner, such as `ch/kick`. */
export function wiringOf(mix: Mix): (owner: string) => Wiring {
  const sends = new Map<string, string[]>()
  for (const address of new Set([...mix.values.keys(), ...mix.automation.keys()])) {
    if (!SEND_GAIN.test(address)) continue
    const { owner, bus } = parseAddress(address)!
    sends.set(owner, [...(sends.get(owner) ?? []), bus!])
  }
  return (owner) => ({
    output: (mix.values.get(`${owner}/output`) as string | undefined) ?? 'master',
    sends: sends.get(owner)?.sort() ?? [],
    key: (mix.values.get(`${owner}/comp/key`) as string | undefined)?.slice('ch/'.length),
  })
}

export function targetsOf({ output, sends }: Wiring): string[] {
  return [busOf(output) ?? [], sends].flat()
}

/** The buses' ids, each before all that it feeds. A loop is an error that names the buses in it. */
export function busOrder(mix: Mix): string[] {
  const wiring = wiringOf(mix)
  const done = new Set<string>()
  const visit = (id: string, path: readonly string[]): void => {
    if (path.includes(id)) {
      const names = [...path.slice(path.indexOf(id)), id].map((each) => nameOf(mix.buses.get(each)!))
      throw new Error(`That routing is a loop: ${names.join(' → ')}.`)
    }
    if (done.has(id)) return
    for (const target of targetsOf(wiring(`bus/${id}`))) visit(target, [...path, id])
    done.add(id)
  }
  for (const id of mix.buses.keys()) visit(id, [])
  return [...done].reverse()
}
