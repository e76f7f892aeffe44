const COLUMNS = 60

/** Pretty-prints JSON: an object goes on one line if it fits, and otherwise one key to a line. */
export function layoutText(json: unknown, indent = '', lead = 0): string {
  if (typeof json !== 'object' || json === null) return JSON.stringify(json)
  const isList = Array.isArray(json)
  const inner = `${indent}  `
  const items = Object.entries(json).map(([key, value]) => {
    const name = isList ? '' : `${JSON.stringify(key)}: `
    return name + layoutText(value, inner, name.length)
  })
  const line = isList ? `[${items.join(', ')}]` : `{ ${items.join(', ')} }`
  const isRow = lead === 0 && indent !== ''
  if (!line.includes('\n') && (isRow || indent.length + lead + line.length <= COLUMNS)) return line
  return `${isList ? '[' : '{'}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${isList ? ']' : '}'}`
}
