import { type Corner, cross, dot, minus, type Vector } from './speaker-regions.ts'

/** A direction on a region's edge may land this far outside it through rounding. */
const TOLERANCE = 1e-10

/**
 * Finding a direction's position across a quad a, b, c, d means solving a quadratic. Its three coefficients are the dot
 * products of the direction with these vectors.
 */
function quadratic([a, b, c, d]: readonly Vector[]): Vector[] {
  const e = minus(b!, a!)
  const f = minus(c!, d!)
  return [cross(e, f), minus(cross(a!, f), cross(d!, e)), cross(a!, d!)]
}

/** A triangle or quad of speakers, which pans the directions that lie inside it. */
export class PanRegion {
  /** The gain of each corner. Valid after `contains` has returned true. */
  readonly weights: Float64Array
  /** For each corner, the real speakers that it feeds, and the share of its gain that each gets. */
  readonly speakers: readonly Int32Array[]
  readonly shares: readonly Float64Array[]
  /** A matrix of three columns, which `contains` multiplies by the direction. */
  readonly #rows: Float64Array
  readonly #dots: Float64Array

  constructor(corners: readonly Corner[]) {
    const points = corners.map(({ direction }) => direction)
    const [a, b, c, d] = points as [Vector, Vector, Vector, Vector?]
    const inverse = (): number[] =>
      [cross(b, c), cross(c, a), cross(a, b)].flat().map((each) => each / dot(a, cross(b, c)))
    this.#rows = Float64Array.from(
      d ? [...quadratic(points), ...quadratic([b, c, d, a]), ...points].flat() : inverse(),
    )
    this.#dots = new Float64Array(this.#rows.length / 3)
    this.weights = new Float64Array(corners.length)
    this.speakers = corners.map(({ shares }) =>
      Int32Array.from([...shares.keys()].filter((each) => shares[each])),
    )
    this.shares = corners.map(({ shares }) => Float64Array.from(shares.filter(Boolean)))
  }

  contains(direction: Float64Array): boolean {
    const { weights } = this
    const rows = this.#rows
    const dots = weights.length === 3 ? weights : this.#dots
    for (let row = 0; row < dots.length; row++) {
      dots[row] =
        rows[3 * row]! * direction[0]! +
        rows[3 * row + 1]! * direction[1]! +
        rows[3 * row + 2]! * direction[2]!
    }
    if (dots === weights)
      return weights[0]! > -TOLERANCE && weights[1]! > -TOLERANCE && weights[2]! > -TOLERANCE
    if (!this.#solve(0) || !this.#solve(3)) return false
    const u = dots[0]!
    const v = dots[3]!
    weights[0] = (1 - u) * (1 - v)
    weights[1] = u * (1 - v)
    weights[2] = u * v
    weights[3] = (1 - u) * v
    // The opposite direction solves the same equations, so check that the weighted corners point the right way.
    return weights[0] * dots[6]! + weights[1] * dots[7]! + weights[2] * dots[8]! + weights[3] * dots[9]! > 0
  }

  /**
   * Solves the quadratic whose coefficients start at `#dots[first]`, and stores the root there. Returns whether the
   * root is in 0..1.
   */
  #solve(first: number): boolean {
    const dots = this.#dots
    const a = dots[first]!
    const b = dots[first + 1]!
    const c = dots[first + 2]!
    // With parallel edges `a` is zero apart from rounding, and the textbook formula gives noise. This form is stable.
    const q = -(b + (b < 0 ? -1 : 1) * Math.sqrt(b * b - 4 * a * c)) / 2
    const root = c / q >= -TOLERANCE && c / q <= 1 + TOLERANCE ? c / q : q / a
    dots[first] = root
    return root >= -TOLERANCE && root <= 1 + TOLERANCE
  }
}
