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

export function truncate(text: string): string {
  return text.length > 40 ? `${text.slice(0, 39)}…` : text
}
