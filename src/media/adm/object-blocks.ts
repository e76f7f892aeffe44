import { angularChangeDeg, type Waypoint } from './object-path.ts'
import type { RampFitter } from './ramp-fitter.ts'

/** A change of more than this in one frame is a jump. */
const JUMP_DEG = 0.5

/** An audioBlockFormat. It starts where the one before ends, and ends at its `frame`. */
export interface Block extends Waypoint {
  /** ADM's jumpPosition: the object is at this position from the block's start, instead of moving there by its end. */
  readonly jumps: boolean
}

/** Yields the blocks that cover a path from its first frame to its last, merging those that do not move. */
export function* objectBlocks(path: readonly Waypoint[], fitter: RampFitter): Generator<Block> {
  let held: Block | undefined
  let still = false
  for (const block of unmergedBlocks(path, fitter)) {
    const stays = held !== undefined && angularChangeDeg(held, block) === 0
    if (held && stays && still) {
      held = { ...held, frame: block.frame }
      continue
    }
    if (held) yield held
    held = block
    still = stays || block.jumps
  }
  if (held) yield held
}

function* unmergedBlocks(path: readonly Waypoint[], fitter: RampFitter): Generator<Block> {
  const endFrame = path.at(-1)!.frame
  for (const [first, ...rest] of continuousSegments(path)) {
    if (first!.frame === endFrame) return
    // A block that jumps cannot also move, so it lasts one frame and the ramps start from there.
    const start = { ...first!, frame: first!.frame + 1 }
    yield { ...start, jumps: true }
    let last: Waypoint = start
    for (last of fitter.fit([start, ...rest.filter(({ frame }) => frame > start.frame)]))
      yield { ...last, jumps: false }
    // The segment's last frame still plays at its position, and the jump comes after it.
    const { frame } = rest.at(-1) ?? first!
    if (rest.length && frame < endFrame) yield { ...last, frame: frame + 1, jumps: false }
  }
}

function continuousSegments(path: readonly Waypoint[]): Waypoint[][] {
  const segments: Waypoint[][] = []
  for (const [index, point] of path.entries()) {
    const before = path[index - 1]
    if (!before || (point.frame - before.frame === 1 && angularChangeDeg(before, point) > JUMP_DEG))
      segments.push([])
    segments.at(-1)!.push(point)
  }
  return segments
}
