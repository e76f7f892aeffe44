import { MAX_SECONDS } from '../limits.ts'
import type { Marker, Mix } from '../mix.ts'
import { clamp } from '../scales/scale.ts'

function clampTime(seconds: number): number {
  return clamp(seconds, 0, MAX_SECONDS)
}

/** Appends a marker whatever its time, so that the other markers keep their indexes. */
export function addMarker(mix: Mix, seconds: number): Mix {
  const names = new Set(mix.markers.map(({ name }) => name))
  let count = mix.markers.length + 1
  while (names.has(`Marker ${count}`)) count++
  return { ...mix, markers: [...mix.markers, { at: clampTime(seconds), name: `Marker ${count}` }] }
}

export function changeMarker(mix: Mix, index: number, change: Partial<Marker>): Mix {
  const before = mix.markers[index]
  if (!before) return mix
  const marker = { ...before, ...change, at: clampTime(change.at ?? before.at) }
  if (marker.at === before.at && marker.name === before.name) return mix
  return { ...mix, markers: mix.markers.with(index, marker) }
}

export function removeMarker(mix: Mix, index: number): Mix {
  return mix.markers[index] ? { ...mix, markers: mix.markers.toSpliced(index, 1) } : mix
}

/** Sets the loop range from two times in either order. If they are equal, the loop range is removed. */
export function setLoop(mix: Mix, oneSeconds: number, otherSeconds: number): Mix {
  const from = clampTime(Math.min(oneSeconds, otherSeconds))
  const to = clampTime(Math.max(oneSeconds, otherSeconds))
  if (from === to) return removeLoop(mix)
  return from === mix.loop?.from && to === mix.loop.to ? mix : { ...mix, loop: { ...mix.loop, from, to } }
}

export function removeLoop(mix: Mix): Mix {
  return mix.loop ? { ...mix, loop: undefined } : mix
}
