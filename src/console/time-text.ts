function twoDigits(value: number): string {
  return String(value).padStart(2, '0')
}

/** `1:05`, `1:05.25` or `2:01:05`. It truncates as a clock does, and does not round. */
export function formatTime(seconds: number, decimals = 0): string {
  const unit = 10 ** decimals
  const ticks = Math.floor(seconds * unit + 1e-6)
  const whole = Math.floor(ticks / unit)
  const hours = Math.floor(whole / 3600)
  const minutes = Math.floor(whole / 60) % 60
  const fraction = decimals ? `.${String(ticks % unit).padStart(decimals, '0')}` : ''
  return `${hours ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}${fraction}`
}

/** `01:05.250`. */
export function formatClock(seconds: number): string {
  return formatTime(seconds, 3).padStart(9, '0')
}

/** Parses `65.25`, `1:05.25` or `1:02:05` into seconds; undefined if the text is not a time. */
export function parseTime(text: string): number | undefined {
  const [, clock] = /^\s*((?:\d+:){0,2}(?:\d+[.,]?\d*|[.,]\d+))\s*s?\s*$/.exec(text) ?? []
  return clock?.split(':').reduce((seconds, part) => seconds * 60 + Number(part.replace(',', '.')), 0)
}
