const NAMES: ReadonlyMap<string, string> = new Map([
  ['aac', 'AAC'],
  ['ac3', 'AC-3'],
  ['eac3', 'E-AC-3'],
  ['dts', 'DTS'],
])

/** For messages about a codec that is the host's to decode. */
export function codecName(codec: string): string {
  return NAMES.get(codec) ?? codec
}
