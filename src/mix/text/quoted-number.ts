/** Decimal with a point. There is no comma, as "1,500" means different numbers in different countries. */
export const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/

/** Converts text such as `"-6.5"`. Anything else is returned as it is, for the caller to check. */
export function coerceNumber(raw: unknown): unknown {
  return typeof raw === 'string' && PLAIN_NUMBER.test(raw) ? Number(raw) : raw
}
