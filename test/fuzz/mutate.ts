// Seeded mutations of a valid input. `below(n)` gives a whole number from 0 to n − 1.
import { createHash } from 'node:crypto'

const MAX_REPEATED_BYTES = 2 ** 17

/** Mulberry32, started from a hash of `label`, so that any one case can be made again without the others. */
export function randomFor(label) {
  let state = createHash('md5').update(label).digest().readInt32LE()
  return (limit) => {
    state = (state + 0x6d2b79f5) | 0
    let mixed = Math.imul(state ^ (state >>> 15), state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit)
  }
}

const pick = (list, below) => list[below(list.length)]
const spliced = (bytes, at, count, added) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + count)])

/** Most sizes and counts are near the start of a file, near its end, or beside a four-letter name. */
function placeIn(bytes, below) {
  const anywhere = below(bytes.length)
  const name = bytes.toString('latin1', anywhere).search(/[a-z][a-z\d]{2}[a-z\d ]/i)
  const places = [
    below(64),
    below(800),
    bytes.length - 1 - below(200),
    anywhere + name - 4 + below(48),
    anywhere,
  ]
  return Math.max(0, Math.min(bytes.length - 1, pick(places, below)))
}

/** Zero, a small number, or one beside a power of two, in either byte order. */
function edgeInteger(below) {
  const width = pick([1, 2, 4, 4, 8], below)
  const bits = pick([8 * width, 8 * width - 1, below(8 * width), below(4)], below)
  const field = Buffer.alloc(8)
  field.writeBigUInt64LE(BigInt.asUintN(64, 2n ** BigInt(bits) - BigInt(below(3))))
  return below(2) ? field.subarray(0, width) : field.subarray(0, width).reverse()
}

const overwrite = (bytes, at, field) => spliced(bytes, at, field.length, field)

const BYTE_EDITS = [
  (bytes, at, below) => overwrite(bytes, at, [bytes[at] ^ (1 << below(8))]),
  (bytes, at, below) => overwrite(bytes, at, [below(256)]),
  (bytes, at, below) => overwrite(bytes, at, edgeInteger(below)),
  (bytes, at, below) => overwrite(bytes, at & ~3, edgeInteger(below)),
  (bytes, at, below) => overwrite(bytes, at, Buffer.alloc(2 ** below(7), pick([0, 255], below))),
  (bytes, at, below) =>
    overwrite(bytes, at, bytes.subarray(placeIn(bytes, below)).subarray(0, 2 ** below(6))),
  (bytes, at, below) =>
    below(2) ? bytes.subarray(0, at) : spliced(bytes, at, 1 + below(2 ** below(10)), []),
  // A long run of one piece finds work that grows faster than the input.
  (bytes, at, below) => {
    const piece = bytes.subarray(at, at + 1 + below(2 ** below(9)))
    const size = piece.length * Math.ceil((MAX_REPEATED_BYTES >> below(18)) / piece.length)
    return piece.length ? spliced(bytes, at, 0, Buffer.alloc(size, piece)) : bytes
  },
]

export function mutateBytes(valid, below) {
  let bytes = Buffer.from(valid)
  for (let count = 1 + below(1 + below(6)); count > 0; count--)
    bytes = pick(BYTE_EDITS, below)(bytes, placeIn(bytes, below), below)
  return bytes
}

const ODD_KEYS = ['', '__proto__', 'constructor', 'toString', 'length', '0', 'a/b', '#', 'k'.repeat(5000)]
/** As JSON text, because some cannot be written from a value. */
const ODD_VALUES = [
  ...'null true false 0 -0 -1 1 0.5 1e-320 1e12 -1e12 1e308 1e999 -1e999 4294967296 86400'.split(' '),
  ...'[] {} [[]] [null] [{}] {"toString":0} {"length":1e9} "\\ud800" "\\u0000" "1,5" "-6" "1e999"'.split(' '),
  ...ODD_KEYS.map((key) => JSON.stringify(key)),
  `${'['.repeat(20_000)}${']'.repeat(20_000)}`,
]
const TOKENS = [...'"\\{}[],:\n “”\0\uFEFF', '//', '/*', '```', '\\u', '"src":"']

function placesIn(parent) {
  return Object.entries(parent).flatMap(([key, value]) => [
    [parent, key],
    ...(typeof value === 'object' && value ? placesIn(value) : []),
  ])
}

/** Changes the tree, so that the text is still JSON and gets past the syntax check. */
function mutateTree(json, below) {
  const places = placesIn({ json })
  const [root] = places[0]
  for (let count = 1 + below(1 + below(3)); count > 0; count--) {
    const [[parent, key], [other, otherKey]] = [pick(places, below), pick(places, below)]
    const value = parent[key]
    const edit = parent === root ? 0 : below(8)
    if (edit < 4) parent[key] = `@odd${below(ODD_VALUES.length)}`
    else if (edit === 4) parent[key] = structuredClone(other[otherKey])
    else if (Array.isArray(parent)) parent.splice(key, 1, ...Array(pick([0, 2, 40], below)).fill(value))
    else {
      delete parent[key]
      const renamed = edit === 5 ? pick(ODD_KEYS, below) : otherKey
      if (edit < 7)
        Object.defineProperty(parent, renamed, {
          value,
          enumerable: true,
          configurable: true,
          writable: true,
        })
    }
  }
  return JSON.stringify(root.json).replace(/"@odd(\d+)"/g, (_, index) => ODD_VALUES[index])
}

/** For text that ends in a JSON object, or has none. */
export function mutateText(valid, below) {
  const bytes = Buffer.from(valid)
  const start = typeof valid === 'string' ? valid.indexOf('{') : -1
  const kind = below(start < 0 ? 2 : 6)
  if (kind === 0) return mutateBytes(bytes, below)
  if (kind === 1) {
    const added = pick([...TOKENS, ...ODD_KEYS], below)
    const times = below(4) ? 1 : Math.ceil((MAX_REPEATED_BYTES >> below(12)) / (added.length || 1))
    return spliced(bytes, below(bytes.length + 1), below(2), added.repeat(times))
  }
  return Buffer.from(valid.slice(0, start) + mutateTree(JSON.parse(valid.slice(start)), below))
}
