import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'vite'
import { expect, test } from 'vitest'
import { Licences } from '../../.tools/licences/licences-plugin.js'
import { scratch } from '../e2e/page.ts'

/** The licence file from a build of a project that uses one package, `widget`, and has another installed. */
async function licencesWith({ license, files = {}, code = 'export default Math.random()' }) {
  const { folder } = scratch({
    'main.js': "export { default } from 'widget'",
    'node_modules/unused/package.json': { name: 'unused', version: '1.0.0', license: 'GPL-3.0-only' },
    'node_modules/widget/package.json': {
      name: 'widget',
      version: '1.2.3',
      repository: 'acme/widget',
      license,
    },
    'node_modules/widget/index.js': code,
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`node_modules/widget/${name}`, text])),
  })
  const root = realpathSync(folder)
  const licences = new Licences()
  const [{ output }] = await build({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [licences.gather(), licences.emit('licences.txt')],
    build: { write: false, lib: { entry: join(root, 'main.js'), formats: ['es'], fileName: 'main' } },
  })
  return String(output.find(({ fileName }) => fileName === 'licences.txt').source)
}

test('a bundled package is listed with its source, licence and notice, and one that is only installed is not', async () => {
  const text = await licencesWith({
    license: 'ISC',
    files: { 'LICENCE.md': 'Do as you like.', NOTICE: 'By Acme.' },
  })
  expect(text).toContain('widget 1.2.3\nLicence: ISC\nSource: https://github.com/acme/widget\n')
  expect(text).toContain('Do as you like.\n\nBy Acme.')
  expect(text).not.toContain('unused')
})

test.each([[{}], [{ LICENSE: '\n' }], [{ NOTICE: 'By Acme.' }], [{ 'license.js': 'export {}' }]])(
  'a package with no licence text fails the build by name (%j)',
  async (files) => {
    await expect(licencesWith({ license: 'MIT', files })).rejects.toThrow(
      /widget is bundled, but has no licence/,
    )
  },
)

test.each([
  ['GPL-2.0-or-later', 'Terms.'],
  ['AGPL-3.0-only', 'Terms.'],
  ['GPLv3', 'Terms.'],
  [{ type: 'GPL-3.0' }, 'Terms.'],
  ['(MIT OR ISC) AND GPL-3.0-only', 'Terms.'],
  ['SEE LICENSE IN COPYING', '   GNU AFFERO GENERAL PUBLIC LICENSE\n'],
  [undefined, '   GNU GENERAL PUBLIC LICENSE\n'],
])('a package under %j fails the build by name', async (license, COPYING) => {
  await expect(licencesWith({ license, files: { COPYING } })).rejects.toThrow(
    /widget is under the GPL or AGPL/,
  )
})

test.each(['LGPL-2.1-only', '(MIT OR GPL-3.0-only)'])(
  'a package under %s may be bundled',
  async (license) => {
    expect(await licencesWith({ license, files: { LICENSE: 'Terms.' } })).toContain(`Licence: ${license}`)
  },
)

test('a package with WebAssembly whose contents are not listed fails the build by name', async () => {
  const code = 'export default (bytes) => WebAssembly.instantiate(bytes)'
  await expect(licencesWith({ license: 'MIT', files: { LICENSE: 'Terms.' }, code })).rejects.toThrow(
    /widget has WebAssembly/,
  )
})
