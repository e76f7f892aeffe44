/** How deep the objects and lists of a mix or a panel may nest. */
export const MAX_DEPTH = 64
