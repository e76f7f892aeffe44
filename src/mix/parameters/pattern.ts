export function hasWildcard(pattern: string): boolean {
  return /[+#]/.test(pattern)
}

/** As in MQTT: `+` stands for one level of an address, and a final `#` for all the rest. */
export function matcher(pattern: string): (address: string) => boolean {
  const levels = pattern.split('/')
  const open = levels.at(-1) === '#'
  if (open) levels.pop()
  if (levels.some((level) => level !== '+' && hasWildcard(level))) {
    throw new Error(`Bad pattern "${pattern}": + must be a whole level, and # the whole last one.`)
  }
  return (address) => {
    const parts = address.split('/')
    const fits = open ? parts.length >= levels.length : parts.length === levels.length
    return fits && levels.every((level, index) => level === '+' || level === parts[index])
  }
}
