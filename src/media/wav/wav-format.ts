/** Values of the `fmt ` chunk's first field, from RFC 2361. */
export const FORMAT_TAG = { integer: 1, float: 3, alaw: 6, ulaw: 7, extensible: 0xfffe } as const

/** In a 32-bit size field: the real size is in RF64's `ds64` chunk, or was never filled in. */
export const NO_SIZE = 0xffffffff

export const CHUNK_HEADER_BYTES = 8
