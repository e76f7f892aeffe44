/**
 * A number that stays where it is. A fraction that is passed to a function, or returned from one, is boxed on the
 * heap unless the call happens to be inlined. So the render loop passes these, and gets results in typed arrays.
 */
export interface NumberRef {
  readonly value: number
}
