import { parseAddress } from '../../mix/parameters/address.ts'
import type { Address, OwnerPath } from '../../mix/parameters/builders.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'
import { clamp } from '../../mix/scales/scale.ts'

const LANE_PX = 52
const MAX_ROW_PX = 84

export interface Row {
  /** The owner, or for a lane its address. */
  readonly key: OwnerPath | Address
  readonly owner: OwnerPath
  /** The id of the channel whose clips it shows. */
  readonly channel?: string
  /** The address whose automation it shows. */
  readonly address?: Address
  /** The addresses of all its owner's lanes. */
  readonly lanes: readonly Address[]
  readonly isExpanded: boolean
  readonly topPx: number
  readonly heightPx: number
}

export interface RowSpace {
  readonly heightPx: number
  readonly minRowPx: number
}

/**
 * Lays out the rows: the channels, which share the available height, and then each other owner that has automation.
 * An expanded owner is followed by its lanes.
 */
export function layOutRows(
  channels: readonly string[],
  addresses: Iterable<string>,
  expanded: ReadonlySet<OwnerPath>,
  { heightPx, minRowPx }: RowSpace,
): Row[] {
  const lanesOf = new Map(channels.map((id): [OwnerPath, Address[]] => [ownerPath('ch', id), []]))
  for (const text of [...addresses].sort()) {
    const { owner, address } = parseAddress(text)!
    lanesOf.set(owner, [...(lanesOf.get(owner) ?? []), address])
  }
  const shownLanes = [...expanded].reduce((sum, owner) => sum + (lanesOf.get(owner)?.length ?? 0), 0)
  const sparePx = heightPx - shownLanes * LANE_PX - (lanesOf.size - channels.length) * minRowPx
  const channelPx = clamp(Math.floor(sparePx / channels.length), minRowPx, MAX_ROW_PX)
  const rows: Row[] = []
  const add = (row: Omit<Row, 'topPx'>): void => void rows.push({ ...row, topPx: bottomOf(rows.at(-1)) })
  for (const [index, [owner, lanes]] of [...lanesOf].entries()) {
    const channel = channels[index]
    const isExpanded = expanded.has(owner) && lanes.length > 0
    add({ key: owner, owner, channel, lanes, isExpanded, heightPx: channel ? channelPx : minRowPx })
    for (const address of isExpanded ? lanes : [])
      add({ key: address, owner, address, lanes, isExpanded, heightPx: LANE_PX })
  }
  return rows
}

export function bottomOf(row: Row | undefined): number {
  return row ? row.topPx + row.heightPx : 0
}
