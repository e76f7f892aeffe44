const QUOTES = '"“”„‟″＂'
const STRAIGHT_STRING = /"(?:[^"\\\n]|\\.)*"/y
/** What follows a string's closing quote, and seldom a quote inside it. */
const AFTER_STRING = /[^\S\n]*(?:[,:}\]\n"“„]|\/[/*]|$)/y
const COMMENT = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/y
const MAX_CURLY_STRING_LENGTH = 2000

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at
  return pattern.exec(text)?.[0]
}

/** Where the string that opens at `start` closes, or −1. */
function closingQuote(text: string, start: number): number {
  const endsAt = (at: number): boolean => matchAt(AFTER_STRING, text, at + 1) !== undefined
  const proper = matchAt(STRAIGHT_STRING, text, start)
  const properEnd = proper ? start + proper.length - 1 : -1
  if (proper && endsAt(properEnd)) return properEnd
  const limit = proper ? properEnd : Math.min(text.length, start + MAX_CURLY_STRING_LENGTH)
  let depth = 0
  let fallback = properEnd
  for (let at = start + 1; at < limit && text[at] !== '\n'; at++) {
    const letter = text[at]!
    if (letter === '\\') at++
    if (!QUOTES.includes(letter)) continue
    if (endsAt(at) && depth === 0) return at
    if (endsAt(at) && fallback < 0) fallback = at
    depth = letter === '“' || letter === '„' ? depth + 1 : Math.max(0, depth - 1)
  }
  return fallback
}

/**
 * Repairs pasted JSON: curly quotes, typographic minus signs, special spaces, comments and Markdown fences. Line
 * numbers are preserved.
 */
export function normalisePastedJson(pasted: string): string {
  const text = pasted.replace(/\r\n?/g, '\n').replace(/^\uFEFF?[ \t]*```\w*[ \t]*$/gm, '')
  let result = ''
  for (let at = 0; at < text.length; at++) {
    const letter = text[at]!
    const comment = letter === '/' && matchAt(COMMENT, text, at)
    if (comment) {
      result += comment.replace(/[^\n]+/g, ' ')
      at += comment.length - 1
    } else if (QUOTES.includes(letter)) {
      const end = closingQuote(text, at)
      // The parser reports the open string, and nothing after it matters.
      if (end < 0) return `${result}"`
      const inside = text.slice(at + 1, end)
      result += `"${inside.replace(/\\.|["\t]/g, (found) => (found.length > 1 ? found : JSON.stringify(found).slice(1, -1)))}"`
      at = end
    } else if (letter !== '\n' && /[\s\u200b-\u200f\u2060]/.test(letter)) result += ' '
    else result += letter === '−' || letter === '–' ? '-' : letter
  }
  return result
}
