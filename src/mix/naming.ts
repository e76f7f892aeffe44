interface Taken {
  has(name: string): boolean
}

function firstFree(taken: Taken, first: string, numbered: (count: number) => string): string {
  let name = first
  for (let count = 2; taken.has(name); count++) name = numbered(count)
  return name
}

/** An id that reads like the name, where the name has Latin letters or digits. */
export function newId(name: string, taken: Taken, fallback: string): string {
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase()
  const id =
    plain
      .replace(/[^a-z0-9_]+/g, '-')
      .slice(0, 40)
      .replace(/^-|-$/g, '') || fallback
  return firstFree(taken, id, (count) => `${id}-${count}`)
}

/** `Reverb`, then `Reverb 2`. */
export function newName(name: string, taken: Taken): string {
  return firstFree(taken, name, (count) => `${name} ${count}`)
}

export function withoutExtension(fileName: string): string {
  return fileName.replace(/(?<=.)\.[a-z0-9]{1,5}$/i, '')
}

/** `take.wav`, then `take (2).wav`. */
export function newFileName(given: string, taken: Taken): string {
  // In a mix file, `\t` and `\n` are read as parts of a Windows path.
  const fileName = given.replace(/\p{Cc}/gu, ' ')
  const stem = withoutExtension(fileName)
  return firstFree(taken, fileName, (count) => `${stem} (${count})${fileName.slice(stem.length)}`)
}

export function isUrl(src: string): boolean {
  return /^(https?|blob|data):/i.test(src)
}

/** The last part of a path or URL. */
export function fileNameOf(src: string): string {
  if (!isUrl(src)) return src.split(/[\\/]/).at(-1) || src
  if (/^(blob|data):/i.test(src)) return 'audio'
  const last =
    src
      .replace(/[?#].*/, '')
      .split('/')
      .at(-1) || src
  try {
    return decodeURIComponent(last)
  } catch {
    return last
  }
}

/** Resolves a `src`, which is a URL or a path. In a path, `#`, `?` and `%` are literal characters. */
export function sourceUrl(src: string, base: string | URL): URL {
  return new URL(isUrl(src) ? src : src.split(/[\\/]/).map(encodeURIComponent).join('/'), base)
}
