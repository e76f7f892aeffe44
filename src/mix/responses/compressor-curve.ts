interface CompressorCurve {
  readonly thresholdDb: number
  readonly ratio: number
  /** The whole width of the knee, which is centred on the threshold. */
  readonly kneeDb: number
}

/** The level at which a steady input leaves the compressor, before make-up. */
export function compressedDb(inputDb: number, { thresholdDb, ratio, kneeDb }: CompressorCurve): number {
  const overDb = inputDb - thresholdDb
  if (overDb <= -kneeDb / 2) return inputDb
  if (overDb >= kneeDb / 2) return thresholdDb + overDb / ratio
  return inputDb - ((1 - 1 / ratio) * (overDb + kneeDb / 2) ** 2) / (2 * kneeDb)
}
