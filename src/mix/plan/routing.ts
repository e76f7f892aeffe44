import type { MixDiff } from '../diff.ts'
import { type Mix, nameOf } from '../mix.ts'
import { parseAddress } from '../parameters/address.ts'
import { addressIn, idIn, ownerPath, type StripPath, sendAddress } from '../parameters/builders.ts'
import { targetOf } from '../parameters/values.ts'

/** The routing of one channel or bus. */
export interface Wiring {
  /** `master`, `lfe`, `lfe2`, or `bus/ID`. */
  readonly output: string
  /** The ids of the buses to which its send is not off, or is automated. */
  readonly sends: readonly string[]
  /** The id of the channel that feeds its compressor's side-chain. */
  readonly key: string | undefined
}

export function busOf(output: string): string | undefined {
  return idIn('bus', output)
}

export function wiringOf({ values, automation, buses }: Mix, strip: StripPath): Wiring {
  const inUse = (address: string): boolean => values.has(address) || automation.has(address)
  return {
    output: (values.get(addressIn(strip, 'output')) as string | undefined) ?? 'master',
    sends: [...buses.keys()].filter((id) => inUse(sendAddress(strip, id, 'gain'))).sort(),
    key: idIn('ch', values.get(addressIn(strip, 'comp/key')) as string | undefined),
  }
}

export function isSameWiring(one: Wiring, other: Wiring): boolean {
  return one.output === other.output && one.key === other.key && one.sends.join() === other.sends.join()
}

/** Whether going from one mix to the other changes how the buses feed one another, which might close a loop. */
export function rewiresBuses({ before, after, diff }: { before: Mix; after: Mix; diff: MixDiff }): boolean {
  return [...diff.values, ...diff.automation].some((address) => {
    const parameter = parseAddress(address)!
    const routes = parameter.kind === 'bus' && parameter.descriptor.routing
    return routes && targetOf(before, parameter) !== targetOf(after, parameter)
  })
}

/** The ids of the buses that it feeds. */
export function targetsOf({ output, sends }: Wiring): string[] {
  return [busOf(output) ?? [], sends].flat()
}

/** The buses' ids, each before all that it feeds. A loop is an error that names the buses in it. */
export function busOrder(mix: Mix): string[] {
  const done = new Set<string>()
  const visit = (id: string, path: readonly string[]): void => {
    if (path.includes(id)) {
      const names = [...path.slice(path.indexOf(id)), id].map((each) => nameOf(mix.buses.get(each)!))
      throw new Error(`That routing is a loop: ${names.join(' → ')}.`)
    }
    if (done.has(id)) return
    for (const target of targetsOf(wiringOf(mix, ownerPath('bus', id)))) visit(target, [...path, id])
    done.add(id)
  }
  for (const id of mix.buses.keys()) visit(id, [])
  return [...done].reverse()
}
