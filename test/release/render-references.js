// node test/release/render-references.js PATH/TO/dist/cli/gangway.js NAME…
//
// Writes the references of the named mixes, as that build renders them. A reference changes only when the old result
// is a named fault, and the commit names it. One for a new version 1 mix comes from a build of the release.
import { writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { runnerImport } from 'vite'

const load = async (path) => (await runnerImport(fileURLToPath(new URL(path, import.meta.url)))).module
const { CASES } = await load('./mixes.ts')
const { openFolder, soundOf } = await load('./command.ts')
const { peakOf, wavBytes } = await load('../support/signals.ts')

const [cli, ...names] = process.argv.slice(2)
if (!names.length || names.some((name) => !(name in CASES))) {
  console.error(`Give a build's gangway.js, then some of: ${Object.keys(CASES).join(' ')}`)
  process.exit(2)
}

const folder = openFolder(resolve(cli))
try {
  for (const name of names) {
    const { rate, planes } = await soundOf(folder, CASES[name])
    if (!planes.every((plane) => peakOf(plane) < 1)) throw new Error(`${name} is too loud for 24 bits.`)
    const path = new URL(`../fixtures/v1/renders/${name}.wav`, import.meta.url)
    writeFileSync(path, wavBytes(planes, { rate, bits: 24 }))
  }
} finally {
  await folder.remove()
}
