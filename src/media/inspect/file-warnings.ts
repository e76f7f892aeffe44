// The text of warnings about files that are damaged but playable.

import type { FileNotes } from '../pcm-layout.ts'

/** Formats a time: in hundredths of a second under a minute, and otherwise as m:ss. */
function clock(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(2)} s`
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`
}

export function cutOffWarning(seconds: number, statedSeconds = 0): string {
  const stated =
    statedSeconds > seconds && Number.isFinite(statedSeconds) ? ` of ${clock(statedSeconds)}` : ''
  return `The file is cut off: it ends after ${clock(seconds)}${stated}.`
}

export function damageWarning(firstSeconds: number, isInSync: boolean): string {
  const outcome = isInSync
    ? 'What is lost plays as silence, and the rest keeps its place.'
    : 'The audio after that may be out of place.'
  return `The file is damaged, first at about ${clock(firstSeconds)}. ${outcome}`
}

export function undercountWarning(seconds: number, statedSeconds: number): string {
  return `The file's header counts only ${clock(statedSeconds)}, but more follows. All ${clock(seconds)} are played: check the end.`
}

export function joinedWarning(count: number): string {
  return `The file is ${count} recordings joined end to end. They play in turn.`
}

export function unreadWarning(byteCount: number): string {
  const size = byteCount < 10_000 ? `${byteCount} bytes` : `${Math.round(byteCount / 1000)} kB`
  return `The file has ${size} after its audio that cannot be read, and may be more audio.`
}

/** The warnings for audio whose length is not the one that its header states. */
export function lengthNotes(seconds: number, statedSeconds: number, unreadBytes = 0): FileNotes {
  const warnings = [
    ...(seconds < statedSeconds ? [cutOffWarning(seconds, statedSeconds)] : []),
    ...(seconds > statedSeconds ? [undercountWarning(seconds, statedSeconds)] : []),
    ...(unreadBytes ? [unreadWarning(unreadBytes)] : []),
  ]
  return warnings.length ? { warnings } : {}
}

export function gapWarning(firstSeconds: number, totalSeconds: number): string {
  return `The file has gaps, first at about ${clock(firstSeconds)} and ${clock(totalSeconds)} in all. They play as silence, and the rest keeps its place.`
}

export function driftWarning(seconds: number): string {
  return `By its end, the file's audio is ${clock(seconds)} away from its time stamps. It may not stay in step with its picture or other tracks.`
}

export const EDITS_WARNING =
  "The file's edit list repeats or reorders its audio, or changes its speed. It plays as it was recorded instead."

export const FORMATS_WARNING =
  'The file describes its audio in more than one format, and only one is used. Part of it may play wrongly.'

export function firstTrackWarning(count: number): string {
  return `Only the first of its ${count} audio tracks is read. Convert it to MKV for all.`
}

export const DISABLED_WARNING =
  'The file has another audio track that is marked as disabled. That one is left out.'
