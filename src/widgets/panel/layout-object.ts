import { parseNumber } from '../../mix/scales/quantity.ts'
import { clamp } from '../../mix/scales/scale.ts'
import { isJsonObject } from '../../mix/text/json-object.ts'
import type { ParsedJson } from '../../mix/text/parse-json.ts'
import { describeValue, type KeyPath, TextError } from '../../mix/text/text-error.ts'
import { tkColor } from './tk-color.ts'

type Key = string | number

const MAX_NUMBER = 1e12
const MAX_TEXT_LENGTH = 500

function numberIn(text: string): number | undefined {
  // Text such as "1,000" is refused: it means a thousand in some locales, and one in others.
  if (/^\s*[-−+]?[1-9]\d{0,2},\d{3}\s*$/.test(text)) return undefined
  return /^\s*[-+]?[\d.]+e[-+]?\d+\s*$/i.test(text) ? Number(text) : parseNumber(text)
}

/**
 * A validating reader for one object or list in a panel's JSON layout. A key that is absent, null or blank gives
 * undefined.
 */
export class LayoutObject {
  readonly #json: Readonly<Record<Key, unknown>>
  readonly #path: KeyPath
  readonly #lineOf: ParsedJson['lineOf']

  constructor(json: object, path: KeyPath, lineOf: ParsedJson['lineOf']) {
    this.#json = json as Record<Key, unknown>
    this.#path = path
    this.#lineOf = lineOf
  }

  get names(): string[] {
    return Object.keys(this.#json)
  }

  raw(key: Key): unknown {
    const value = Object.hasOwn(this.#json, key) ? this.#json[key] : undefined
    return value === null || (typeof value === 'string' && !value.trim()) ? undefined : value
  }

  has(key: Key): boolean {
    return this.raw(key) !== undefined
  }

  fail(key: Key, problem: string): never {
    const path = [...this.#path, key]
    throw new TextError(problem, this.#lineOf(path), path)
  }

  missing(key: Key): never {
    this.fail(key, 'this is missing')
  }

  /** Clamped to the bounds. */
  number(key: Key, min = -MAX_NUMBER, max = MAX_NUMBER): number | undefined {
    const value = this.raw(key)
    if (value === undefined) return undefined
    const number = typeof value === 'string' ? numberIn(value) : value
    if (typeof number !== 'number' || !Number.isFinite(number)) this.#expected(key, 'a number, such as -6.5')
    return clamp(number, min, max)
  }

  integer(key: Key, min: number, max: number): number | undefined {
    const number = this.number(key, min, max)
    return number === undefined ? undefined : Math.round(number)
  }

  flag(key: Key): boolean | undefined {
    const value = this.raw(key)
    if (value === undefined) return undefined
    const word = typeof value === 'object' ? '' : String(value).trim()
    if (/^(true|yes|on|1)$/i.test(word)) return true
    return /^(false|no|off|0)$/i.test(word) ? false : this.#expected(key, 'true or false')
  }

  text(key: Key): string | undefined {
    const value = this.raw(key)
    if (value === undefined) return undefined
    if (typeof value === 'object') this.#expected(key, 'text')
    return String(value).trim().slice(0, MAX_TEXT_LENGTH)
  }

  /** An invalid colour gives undefined, so that the theme's colour is used. */
  color(key: Key): string | undefined {
    const value = this.raw(key)
    return typeof value === 'string' ? tkColor(value) : undefined
  }

  /**
   * Reads a cosmetic option. Layouts from other programs may name unsupported ones, so an unknown word gives undefined.
   */
  look<Word extends string>(key: Key, words: readonly Word[]): Word | undefined {
    const word = this.text(key)?.toLowerCase().replace(/[\s_]/g, '-')
    return words.find((each) => each === word)
  }

  /** Reads an option that affects behaviour. An unknown word is an error, as a default would mislead. */
  choice<Word extends string>(key: Key, words: readonly Word[]): Word | undefined {
    if (!this.has(key)) return undefined
    return this.look(key, words) ?? this.#expected(key, `one of ${words.join(', ')}`)
  }

  /** An absent object reads as an empty one. */
  object(key: Key): LayoutObject {
    const value = this.raw(key) ?? {}
    if (!isJsonObject(value)) this.#expected(key, 'an object in { }')
    return new LayoutObject(value, [...this.#path, key], this.#lineOf)
  }

  list<Item>(
    key: Key,
    maxItems: number,
    read: (list: LayoutObject, index: number) => Item,
  ): Item[] | undefined {
    const value = this.raw(key)
    if (value === undefined) return undefined
    if (!Array.isArray(value)) this.#expected(key, 'a list in [ ]')
    if (value.length > maxItems)
      this.fail(key, `this lists ${value.length} items, and the limit is ${maxItems}`)
    const list = new LayoutObject(value, [...this.#path, key], this.#lineOf)
    return Array.from(value, (_, index) => read(list, index))
  }

  objects(key: Key, maxItems: number): LayoutObject[] | undefined {
    return this.list(key, maxItems, (list, index) => list.object(index))
  }

  #expected(key: Key, kind: string): never {
    const value = this.raw(key)
    this.fail(key, `this must be ${kind}, but is ${describeValue(value)}`)
  }
}
