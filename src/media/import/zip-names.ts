/** An encoding, and what names look like if it is the right one: in its script only, and with a word of it. */
const GUESSES: readonly [encoding: string, only: RegExp, word: RegExp][] = [
  ['ibm866', /^(?!.*([а-я][А-Я]|[A-Za-z][А-я]|[А-я][A-Za-z]))[ -~А-яЁё№]*$/u, /[А-я]{3}/u],
  ['shift_jis', /^[ -~\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]*$/u, /[^ -~]{2}/u],
  ['euc-kr', /^[ -~\uac00-\ud7a3]*$/u, /[^ -~]{2}/u],
  ['gbk', /^[ -~\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]*$/u, /[^ -~]{2}/u],
]

/**
 * Windows writes names in its own code page without saying which. Undefined if they look like none of these, and
 * so are best read as code page 437, which is the format's rule.
 */
export function guessNameDecoder(names: readonly Uint8Array[]): TextDecoder | undefined {
  for (const [encoding, only, word] of GUESSES) {
    const decoder = new TextDecoder(encoding)
    const texts = names.map((name) => decoder.decode(name))
    if (texts.every((text) => only.test(text)) && texts.some((text) => word.test(text))) return decoder
  }
  return undefined
}
