const NAMES: ReadonlyMap<string, string> = new Map([
  ['aac', 'AAC'],
  ['ac3', 'AC-3'],
  ['eac3', 'E-AC-3'],
  ['dts', 'DTS'],
])

/** The display name of a codec that needs an `ExternalDecoder`, for error messages. */
export function codecName(codec: string): string {
  return NAMES.get(codec) ?? codec
}
