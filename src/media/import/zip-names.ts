/**
 * Candidate encodings, each with a pattern that all names must match (only its script) and one that some name must
 * match (a word in it).
 */
const GUESSES: readonly [encoding: string, only: RegExp, word: RegExp][] = [
  ['ibm866', /^(?!.*([а-я][А-Я]|[A-Za-z][А-я]|[А-я][A-Za-z]))[ -~А-яЁё№]*$/u, /[А-я]{3}/u],
  ['shift_jis', /^[ -~\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]*$/u, /[^ -~]{2}/u],
  ['euc-kr', /^[ -~\uac00-\ud7a3]*$/u, /[^ -~]{2}/u],
  ['gbk', /^[ -~\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]*$/u, /[^ -~]{2}/u],
]

/**
 * Guesses the encoding of a zip's names, as Windows writes them in the local code page without saying which. Returns
 * undefined if none fits; code page 437, the format's default, then applies.
 */
export function guessNameDecoder(names: readonly Uint8Array[]): TextDecoder | undefined {
  for (const [encoding, only, word] of GUESSES) {
    const decoder = new TextDecoder(encoding)
    const texts = names.map((name) => decoder.decode(name))
    if (texts.every((text) => only.test(text)) && texts.some((text) => word.test(text))) return decoder
  }
  return undefined
}
