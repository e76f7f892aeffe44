const COLOR = /^(#[\da-f]{3,8}|[a-z]+|var\(--[\w-]+\)|(rgba?|hsla?|hwb|(ok)?l(ab|ch))\([\w\s.,%/+-]*\))$/i

/** A colour may come from a stranger's file, so anything else, such as a `url()`, gives way to the theme. */
export function color(text: string | undefined): string | undefined {
  return text !== undefined && COLOR.test(text) ? text : undefined
}

export function px(length: number | undefined): string | undefined {
  return length === undefined ? undefined : `${length}px`
}

export function percent(fraction: number): string {
  return `${Number((fraction * 100).toFixed(4))}%`
}
