import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { TERMS } from './inner-works.js'

const LICENCE_FILE = /^(licen[sc]e|copying|unlicense)([.-][\w.-]+)?(?<!\.[cm]?[jt]s)$/i
/** Apache-2.0 asks that these be passed on too. */
const NOTICE_FILE = /^(copyright)?notice(\.(md|txt))?$/i
const GPL_NAME = /\bA?GPL|(?<!(Lesser|Library) )General Public Licen[sc]e/i
const GPL_TITLE = /^\s*GNU (AFFERO )?GENERAL PUBLIC LICENSE/i

const keptText = (name) => readFileSync(new URL(`texts/${name}.txt`, import.meta.url), 'utf8')

/** The folder of the package that Node would find from another folder, if it is installed. */
export function findPackage(name, from) {
  const folder = join(from, 'node_modules', name)
  if (existsSync(join(folder, 'package.json'))) return folder
  return dirname(from) === from ? undefined : findPackage(name, dirname(from))
}

function sourceOf({ repository, homepage }) {
  const url = repository?.url ?? repository ?? homepage
  return url
    ?.replace(/^(github:|git@github\.com:)?(?=[\w.-]+\/[\w.-]+$)/, 'https://github.com/')
    .replace(/^(git\+)?(git|ssh|https):\/\/(git@)?/, 'https://')
    .replace(/\.git$/, '')
}

function installedTerms(folder) {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile())
  const read = (pattern) =>
    files
      .filter(({ name }) => pattern.test(name))
      .map(({ name }) => readFileSync(join(folder, name), 'utf8'))
      .filter((text) => text.trim())
  const declared = [manifest.license ?? manifest.licenses ?? []].flat().map((each) => each.type ?? each)
  const texts = read(LICENCE_FILE)
  return {
    version: manifest.version,
    licence: declared.join(' OR '),
    source: sourceOf(manifest),
    texts: texts.length ? [...texts, ...read(NOTICE_FILE)] : [],
  }
}

/** A choice of licences will do if one of them is not the GPL. An LGPL package may hold the GPL's text as well. */
function isGpl({ licence, texts }) {
  const choices = / AND /i.test(licence) ? [licence] : licence.split(/ OR /i)
  if (choices.every((choice) => GPL_NAME.test(choice))) return true
  return !/GPL/i.test(licence) && texts.some((text) => GPL_TITLE.test(text))
}

/** A work's version, licence, source and licence texts. Throws, with its name, if it may not be shipped. */
export function termsOf(name, folder) {
  const terms = folder ? installedTerms(folder) : { texts: [] }
  const kept = !terms.texts.length && TERMS[name]
  if (kept) {
    terms.licence ||= kept.licence
    terms.source ??= kept.source
    terms.texts = [kept.copyright, keptText(kept.text)].filter(Boolean)
  }
  if (terms.licence !== undefined && isGpl(terms))
    throw new Error(`${name} is under the GPL or AGPL, so it may not be bundled.`)
  if (!terms.texts.length)
    throw new Error(`${name} is bundled, but has no licence text. Add it to .tools/licences/inner-works.js.`)
  // The rest of Vite's file is for what is bundled into Vite itself.
  if (name === 'vite') terms.texts = terms.texts.map((text) => text.split('# Licenses of bundled')[0])
  // Version 3 of the LGPL is a supplement to the GPL, and asks for a copy of both.
  if (terms.licence.includes('LGPL-3')) terms.texts.push(keptText('GPL-3.0'))
  return terms
}
