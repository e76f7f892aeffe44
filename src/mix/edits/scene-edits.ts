import { type Mix, ownersOf, type Scene, type Value } from '../mix.ts'
import { newId } from '../naming.ts'
import { checkValue, isValidIn, parseAddress } from '../parameters/address.ts'
import { type Address, ownerPath } from '../parameters/builders.ts'
import { removeOwners } from './removal.ts'

function inScene(address: string): boolean {
  return parseAddress(address)?.descriptor.inScenes === true
}

/** Stores the current settings as a new scene, or over the scene with this id. */
export function storeScene(mix: Mix, name: string, id: string = newId(name, mix.scenes, 'scene')): Mix {
  const listed = (['ch', 'bus', 'gang'] as const).flatMap((kind) =>
    [...ownersOf(mix, kind)!.keys()].map((each) => ownerPath(kind, each)),
  )
  const strips = [...listed, 'master']
  const values = Object.fromEntries([...mix.values].filter(([address]) => inScene(address)))
  return { ...mix, scenes: mix.scenes.with(id, { ...mix.scenes.get(id), id, name, strips, values }) }
}

export function renameScene(mix: Mix, id: string, name: string): Mix {
  return { ...mix, scenes: mix.scenes.with(id, { ...mix.scenes.get(id)!, name }) }
}

export function removeScene(mix: Mix, id: string): Mix {
  return removeOwners(mix, 'scene', [id])
}

/** The values that recalling a scene would change. Addresses that are no longer in the mix are skipped. */
export function sceneChanges(mix: Mix, { strips, values }: Scene): Map<Address, Value> {
  const covered = strips && new Set(strips)
  const changes = new Map<Address, Value>()
  for (const address of new Set([...mix.values.keys(), ...Object.keys(values)])) {
    if (!inScene(address)) continue
    const parameter = parseAddress(address)!
    const { owner, bus, descriptor } = parameter
    const wanted = values[address] ?? descriptor.default
    const known =
      !covered || (covered.has(owner) && (bus === undefined || covered.has(ownerPath('bus', bus))))
    if (!known || !isValidIn(mix, address, wanted)) continue
    const value = checkValue(mix, parameter, wanted)
    if (value !== (mix.values.get(address) ?? descriptor.default)) changes.set(parameter.address, value)
  }
  return changes
}
