const NANOSECONDS = 1e9
const CONTROL_PICTURES = 0x2400

/**
 * Escapes text for an attribute. XML cannot hold most control characters even escaped, so they become their symbols: ␀,
 * ␛.
 */
export function escaped(text: string): string {
  return text.replace(/[&<>"\p{Cc}\ufffe\uffff]/gu, (character) => {
    const code = character.charCodeAt(0)
    if (code >= 0xfffe) return '\ufffd'
    const allowed = code >= 0x20 || '\t\n\r'.includes(character)
    return allowed ? `&#${code};` : String.fromCharCode(CONTROL_PICTURES + code)
  })
}

export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0')
}

/** Rounded down, because a renderer starts a block on the first sample at or after its time. */
export function nanosecondsAt(frame: number, sampleRate: number): number {
  const seconds = Math.floor(frame / sampleRate)
  return seconds * NANOSECONDS + Math.floor(((frame % sampleRate) * NANOSECONDS) / sampleRate)
}

/** hh:mm:ss.zzzzz, with up to four more decimals where they are needed. */
export function timecode(nanoseconds: number): string {
  const seconds = Math.floor(nanoseconds / NANOSECONDS)
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) =>
    String(Math.floor(part)).padStart(2, '0'),
  )
  const decimals = String(nanoseconds % NANOSECONDS).padStart(9, '0')
  return `${clock.join(':')}.${decimals.replace(/0{1,4}$/, '')}`
}
