/**
 * A number passed by reference. V8 may allocate a heap number for a float argument or return value, unless it inlines
 * the call. So the render loop passes floats in these objects, and returns them in typed arrays.
 */
export interface NumberRef {
  readonly value: number
}
