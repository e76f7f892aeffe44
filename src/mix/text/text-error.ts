/** The keys and list indexes that lead to a place in a JSON document. */
export type KeyPath = readonly (string | number)[]

/** A panel or mix that cannot be read. One given as an object has no lines. */
export class TextError extends Error {
  override readonly name = 'TextError'
  readonly line: number | undefined
  /** Such as `desk.fields.kick.channels[2].default`. */
  readonly key: string | undefined

  constructor(problem: string, line?: number, path: KeyPath = []) {
    const key = path
      .map((step, index) => (typeof step === 'number' ? `[${step}]` : `${index ? '.' : ''}${truncate(step)}`))
      .join('')
    const place = [line && `line ${line}`, key && `key "${key}"`].filter(Boolean).join(', ')
    const message = place ? `${place}: ${problem}.` : `${problem}.`
    super(message.charAt(0).toUpperCase() + message.slice(1))
    this.line = line
    this.key = key || undefined
  }
}

export function truncate(text: string, maxLength = 40): string {
  return text.length > maxLength ? `${text.slice(0, maxLength - 1)}…` : text
}

/** An id, an address or a path, in quotes for a message. Only one that no person wrote is long enough to be cut. */
export function quote(name: string): string {
  return `"${truncate(name, 200)}"`
}

/** Any value, for a message. An object is never converted to text, as its own keys or its depth can make that throw. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `"${truncate(value)}"`
  if (Array.isArray(value)) return 'a list'
  return typeof value === 'object' && value !== null ? 'an object' : String(value)
}
