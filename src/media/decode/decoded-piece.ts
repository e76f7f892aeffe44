/** A decoder's output for one packet or a few. The planes are valid until the next piece is asked for. */
export interface DecodedPiece {
  readonly planes: readonly Float32Array[]
  readonly sampleRate: number
  /** On the demuxer's clock. */
  readonly seconds: number
}
