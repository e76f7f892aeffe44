const COLOR = /^(#[\da-f]{3,8}|[a-z]+|var\(--[\w-]+\)|(rgba?|hsla?|hwb|(ok)?l(ab|ch))\([\w\s.,%/+-]*\))$/i

/**
 * Returns the text only if it is a CSS colour. It may come from an untrusted file, so anything else, such as a `url()`,
 * falls back to the theme.
 */
export function color(text: string | undefined): string | undefined {
  return text !== undefined && COLOR.test(text) ? text : undefined
}

export function px(length: number | undefined): string | undefined {
  return length === undefined ? undefined : `${length}px`
}

export function percent(fraction: number): string {
  return `${Number((fraction * 100).toFixed(4))}%`
}
