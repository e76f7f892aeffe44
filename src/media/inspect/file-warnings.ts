// The text of warnings about files that are damaged but playable.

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
