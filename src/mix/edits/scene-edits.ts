import { LAYOUT, type Mix, type Scene, type Value } from '../mix.ts'
import { newId } from '../naming.ts'
import { checkValue, isStored, parseAddress, resolve, stillHolds } from '../parameters/address.ts'
import { tidy } from './gang-edits.ts'

const STRIP_KINDS = ['ch', 'bus', 'gang', 'master']

/** A scene is the desk: not the room that it plays in, nor how it is monitored. */
function inScene(address: string): boolean {
  const parameter = parseAddress(address)
  return (
    parameter !== undefined &&
    isStored(parameter) &&
    STRIP_KINDS.includes(parameter.kind) &&
    address !== LAYOUT
  )
}

/** Stores the desk under a new name, or over the scene with this id. */
export function storeScene(mix: Mix, name: string, id: string = newId(name, mix.scenes, 'scene')): Mix {
  const under = (kind: string, list: ReadonlyMap<string, unknown>): string[] =>
    [...list.keys()].map((each) => `${kind}/${each}`)
  const strips = [
    ...under('ch', mix.channels),
    ...under('bus', mix.buses),
    ...under('gang', mix.gangs),
    'master',
  ]
  const values = Object.fromEntries([...mix.values].filter(([address]) => inScene(address)))
  return { ...mix, scenes: new Map(mix.scenes).set(id, { ...mix.scenes.get(id), id, name, strips, values }) }
}

export function renameScene(mix: Mix, id: string, name: string): Mix {
  return { ...mix, scenes: new Map(mix.scenes).set(id, { ...mix.scenes.get(id)!, name }) }
}

export function removeScene(mix: Mix, id: string): Mix {
  return tidy({ ...mix, scenes: new Map([...mix.scenes].filter(([each]) => each !== id)) })
}

/** The values that recalling a scene would change. What it names that is no longer in the mix is passed over. */
export function sceneChanges(mix: Mix, { strips, values }: Scene): Map<string, Value> {
  const covered = strips && new Set(strips)
  const changes = new Map<string, Value>()
  for (const address of new Set([...mix.values.keys(), ...Object.keys(values)])) {
    if (!inScene(address)) continue
    const { owner, bus, descriptor } = parseAddress(address)!
    const wanted = values[address] ?? descriptor.default
    const known = !covered || (covered.has(owner) && (bus === undefined || covered.has(`bus/${bus}`)))
    if (!known || !stillHolds(mix, address, wanted)) continue
    const value = checkValue(resolve(mix, address), wanted)
    if (value !== (mix.values.get(address) ?? descriptor.default)) changes.set(address, value)
  }
  return changes
}
