import { readFileSync, realpathSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { INNER_WORKS } from './inner-works.js'
import { findPackage, termsOf } from './terms.js'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const IN_PACKAGE = /^\0?(.*\/node_modules\/((?:@[^/]+\/)?[^/]+))\//
/** Modules that a tool makes, with code of its own in them. */
const MADE_BY = [
  [/\.as\.ts\?wasm$/, 'assemblyscript'],
  [/^\0(rolldown|@oxc-project)/, 'rolldown'],
  [/^\0?_*vite/, 'vite'],
]
const RULE = '='.repeat(100)

function packageOf(id) {
  const [, folder, name] = IN_PACKAGE.exec(id.replaceAll('\\', '/')) ?? []
  if (name) return { name, folder }
  const [, tool] = MADE_BY.find(([pattern]) => pattern.test(id)) ?? []
  return tool && { name: tool, folder: findPackage(tool, realpathSync(findPackage('vite', ROOT))) }
}

function section({ name, folder, hosts }) {
  const { version, licence, source, texts } = termsOf(name, folder)
  const facts = [
    // The copy inside another package may be of another version than the installed one.
    hosts.size || !version ? name : `${name} ${version}`,
    licence && `Licence: ${licence}`,
    source && `Source: ${source}`,
    hosts.size && `Inside: ${[...hosts].sort().join(', ')}`,
  ]
  return [[RULE, ...facts.filter(Boolean), RULE].join('\n'), ...texts]
    .map((text) => text.trimEnd())
    .join('\n\n')
}

/** The packages that several builds have bundled between them, and the one file that holds their licences. */
export class Licences {
  /** By folder, as two versions of a package may be bundled. */
  #packages = new Map()

  /** A plugin for every build, those of workers included. */
  gather() {
    return {
      name: 'gangway-gather-licences',
      generateBundle: (_options, bundle) => {
        for (const { modules = {}, originalFileNames = [] } of Object.values(bundle)) {
          for (const [id, { code }] of Object.entries(modules)) this.#add(id, code)
          for (const path of originalFileNames) this.#add(resolve(path))
        }
      },
    }
  }

  /** A plugin for the last build, after `gather`. */
  emit(fileName) {
    const text = () => this.#text()
    return {
      name: 'gangway-emit-licences',
      generateBundle() {
        this.emitFile({ type: 'asset', fileName, source: text() })
      },
    }
  }

  #add(id, code) {
    const found = packageOf(id)
    if (!found) return
    const holdsWasm = id.endsWith('.wasm') || /\bWebAssembly\.(instantiate|compile|Module)/.test(code ?? '')
    if (holdsWasm && !INNER_WORKS[found.name])
      throw new Error(`${found.name} has WebAssembly. List what is in it in .tools/licences/inner-works.js.`)
    this.#packages.set(realpathSync(found.folder), found.name)
  }

  #text() {
    const works = new Map()
    for (const [folder, name] of this.#packages) works.set(folder, { name, folder, hosts: new Set() })
    for (const [hostFolder, host] of this.#packages) {
      for (const name of INNER_WORKS[host]?.(hostFolder) ?? []) {
        const folder = findPackage(name, hostFolder)
        const key = folder ? realpathSync(folder) : name
        if (this.#packages.has(key)) continue
        if (!works.has(key)) works.set(key, { name, folder, hosts: new Set() })
        works.get(key).hosts.add(host)
      }
    }
    const own = ['NOTICE', 'LICENSE'].map((name) => readFileSync(join(ROOT, name), 'utf8').trimEnd())
    const sections = [...works.values()].sort((a, b) => a.name.localeCompare(b.name, 'en')).map(section)
    // The byte-order mark tells a browser the encoding where a host does not.
    return `\uFEFF${[...own, ...sections].join('\n\n\n').replaceAll('\r\n', '\n')}\n`
  }
}
