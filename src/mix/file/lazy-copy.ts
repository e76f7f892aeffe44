/** A deep copy of JSON data, without its undefined keys. */
export function copyJson<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map(copyJson) as T
  const copy: Record<string, unknown> = {}
  for (const key of Object.keys(value)) {
    const inner = (value as Record<string, unknown>)[key]
    // Assigning to `__proto__` would set the prototype.
    if (key === '__proto__') define(copy, key, copyJson(inner))
    else if (inner !== undefined) copy[key] = copyJson(inner)
  }
  return copy as T
}

/** Whether two pieces of JSON data are equal. An undefined key counts as absent. `original` must have no cycle. */
export function isSameJson(original: unknown, other: unknown): boolean {
  if (original === other) return true
  if (typeof original !== 'object' || typeof other !== 'object' || !original || !other) return false
  if (Array.isArray(original))
    return (
      Array.isArray(other) &&
      original.length === other.length &&
      original.every((each, index) => isSameJson(each, other[index]))
    )
  const [one, two] = [original, other] as [Record<string, unknown>, Record<string, unknown>]
  for (const key in one) if (!isSameJson(one[key], two[key])) return false
  for (const key in two) if (one[key] === undefined && two[key] !== undefined) return false
  return !Array.isArray(other)
}

/** A plain object whose properties are each made when they are first read, so that those left alone cost nothing. */
export function lazyObject(
  makers: Iterable<readonly [key: string, make: () => unknown]>,
): Record<string, unknown> {
  const object = {}
  for (const [key, make] of makers) {
    Object.defineProperty(object, key, {
      enumerable: true,
      configurable: true,
      get: () => define(object, key, make()),
      set: (value) => define(object, key, value),
    })
  }
  return object
}

/** Whether a property of a lazy object has been neither read, set nor deleted. */
export function isUntouched(object: object, key: string): boolean {
  return Object.getOwnPropertyDescriptor(object, key)?.get !== undefined
}

function define(object: object, key: string, value: unknown): unknown {
  Object.defineProperty(object, key, { value, enumerable: true, configurable: true, writable: true })
  return value
}
