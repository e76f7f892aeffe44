import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { publint } from 'publint'
import { build, createServer, parseAst } from 'vite'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import webpack from 'webpack'
import { fromMenu } from '../e2e/page.ts'
import { launchBrowser, newPage } from '../support/app.js'
import { gainOf, largestError, mixOf, RATE, readWav, steady, wavBytes } from '../support/signals.ts'
import { ENV, host, install, pack, ROOT, run, snippets, write } from './consumer.ts'

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'gangway-package-')))
const project = join(folder, 'project')
const site = join(project, 'public')
const CORS = { 'access-control-allow-origin': '*' }
const [DRUMS, BASS] = [0.25, 0.125]
/** Both stems are mono and in the centre, which is −3 dB a side. */
const BOTH = (DRUMS + BASS) * Math.SQRT1_2
const MIXER = '<gangway-mixer src="song/mix.json"></gangway-mixer>'
const page = (script, body = MIXER) => `<!doctype html><script type="module" src="${script}"></script>${body}`
let tarball: string
let home: string
let browser: import('playwright').Browser

beforeAll(async () => {
  tarball = await pack(join(folder, 'clone'))
  home = await install(tarball, project)
  browser = await launchBrowser()
  const [drums, bass] = [DRUMS, BASS].map((level) => wavBytes([steady(4 * RATE, level)]))
  // FLAC, so that the workers have to find their lazy chunks.
  const mix = JSON.stringify(mixOf(['drums', 'bass'])).replace('bass.wav', 'bass.flac')
  write(site, { 'song/drums.wav': drums, 'song/bass.wav': bass, 'song/mix.json': mix })
  await run(project, 'npx', 'gangway', 'render', 'public/song/bass.wav', '-o', 'public/song/bass.flac')
  cpSync(join(home, 'dist/app'), join(folder, 'static/gangway'), { recursive: true })
  cpSync(site, join(folder, 'static'), { recursive: true })
  write(project, { 'index.html': page('./main.js'), 'main.js': "import 'gangway-mixer/element'" })
})

afterAll(async () => {
  await browser?.close()
  rmSync(folder, { recursive: true, force: true })
})

async function open(url, options = {}, on = browser) {
  const tab = await newPage(on, options)
  const errors = []
  tab.on('pageerror', (error) => errors.push(error))
  onTestFinished(async () => {
    await tab.close()
    expect(errors).toEqual([])
  })
  await tab.goto(url)
  return tab
}

const mixerIn = (tab) => tab.waitForFunction(() => document.querySelector('gangway-mixer')?.mixer)

/** Listens to a mixer that has been told to play, until a whole window of its output is at this level. */
async function expectLevel(mixer, level) {
  await expect.poll(() => mixer.evaluate(({ output }) => output !== null)).toBe(true)
  const analyser = await mixer.evaluateHandle((each) => {
    each.rig({ 'transport/loop': true, 'transport/playing': true })
    return each.output.connect(new AnalyserNode(each.output.context))
  })
  const listen = (node) => {
    const samples = new Float32Array(node.fftSize)
    node.getFloatTimeDomainData(samples)
    return [...samples]
  }
  await expect.poll(async () => largestError(await analyser.evaluate(listen), () => level)).toBeLessThan(1e-5)
}

async function pressPlay(tab) {
  const mixer = await mixerIn(tab)
  await mixer.evaluate((each) => each.ready)
  await tab.getByRole('button', { name: 'Play', exact: true }).click()
  return mixer
}

async function expectSound(url) {
  const mixer = await pressPlay(await open(url))
  await expectLevel(mixer, BOTH)
  const start = async (each) => (await each.render({ format: 'flac' })).slice(0, 4).text()
  expect(await mixer.evaluate(start)).toBe('fLaC')
}

function builtFiles(under) {
  const entries = readdirSync(join(home, under), { recursive: true, withFileTypes: true })
  return entries.filter((entry) => entry.isFile()).map(({ parentPath, name }) => join(parentPath, name))
}

test('publint finds nothing to say of the tarball', async () => {
  const { messages } = await publint({ pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer } })
  expect(messages).toEqual([])
})

test('the dependencies are just what the built files import', () => {
  const imported = (under) => {
    const texts = builtFiles(under).map((path) => readFileSync(path, 'utf8'))
    const sources = texts.flatMap((text) => [
      ...parseAst(text).body.map(({ source }) => source?.value),
      ...Array.from(text.matchAll(/import\("([^"]+)"\)/g), ([, name]) => name),
    ])
    const names = sources.map((source) => /^(?!node:|\.)(@[^/]+\/)?[^/]+/.exec(source ?? '')?.[0])
    return [...new Set(names.filter(Boolean))].sort()
  }
  const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(home, 'package.json'), 'utf8'))
  expect(imported('dist/cli')).toEqual(Object.keys(dependencies))
  expect(imported('dist/widgets')).toEqual(Object.keys(peerDependencies))
})

test('the application’s folder holds the licence of what each kind of bundle has in it', () => {
  const text = readFileSync(join(home, 'dist/app/licences.txt'), 'utf8')
  const squeezed = (words) => words.replace(/\s+/g, ' ').trim()
  for (const path of ['LICENSE', 'NOTICE'])
    expect(text).toContain(readFileSync(join(home, path), 'utf8').trim())
  expect(text).toMatch(/Bill Gardner and Keith Martin/)
  // The page, a worker, the font, the kernels' runtime, and what a package has bundled into itself.
  for (const path of [
    'preact/LICENSE',
    'idb/LICENSE',
    'mediabunny/LICENSE',
    'codec-parser/LICENSE',
    '@fontsource-variable/inter/LICENSE',
    'assemblyscript/NOTICE',
    'mqtt-packet/LICENSE.md',
    'ieee754/LICENSE',
  ]) {
    const licence = readFileSync(join(ROOT, 'node_modules', path), 'utf8')
    expect(squeezed(text).includes(squeezed(licence)), path).toBe(true)
  }
  const parts = text.split(/^=+\n(?=.+\nLicence: )/m)
  for (const [name, words] of [
    ['mpg123', /GNU LESSER GENERAL PUBLIC LICENSE\s+Version 2\.1/],
    ['LAME', /GNU LIBRARY GENERAL PUBLIC LICENSE\s+Version 2,/],
    ['libopus', /Skype Limited.*Redistributions in binary form/s],
    ['libvorbis', /Xiph\.org Foundation.*Redistributions in binary form/s],
    ['libogg', /Xiph\.org Foundation.*Redistributions in binary form/s],
    ['zlib', /Mark Adler.*must not be misrepresented/s],
  ])
    expect(
      parts.find((part) => part.startsWith(`${name}\n`)),
      name,
    ).toMatch(words)
  expect(text).not.toMatch(/^(vitest|playwright|webpack|tone) \d/m)
})

const CONSOLE = '<gangway-mixer view="console"></gangway-mixer>'

async function expectLicencesFromAbout(url) {
  const tab = await open(url)
  await fromMenu(tab, 'About Gangway')
  const link = tab.getByRole('link', { name: 'licences and credits' })
  const [opened] = await Promise.all([tab.waitForEvent('popup'), link.click()])
  const text = readFileSync(join(home, 'dist/app/licences.txt'), 'utf8').slice(1)
  await expect.poll(async () => (await opened.locator('body').textContent()) === text).toBe(true)
}

test('About leads to the licences from the application under a sub-path', async () => {
  await expectLicencesFromAbout(`${await host(join(home, 'dist/app'))}index.html`)
})

test('About leads to the licences from an embed on another origin', async () => {
  write(folder, { 'static/about.html': page(`${await host(home, CORS)}dist/app/element.js`, CONSOLE) })
  await expectLicencesFromAbout(`${await host(join(folder, 'static'))}about.html`)
})

test('About leads to the licences when Vite has built the page', async () => {
  write(project, { 'about.html': page('./main.js', CONSOLE) })
  await expectLicencesFromAbout(`${await built('about.html')}about.html`)
})

test('no built file tells where it was built', () => {
  const places = [folder, realpathSync(join(ROOT, 'node_modules'))]
  const tells = (path) => places.some((place) => readFileSync(path).includes(place))
  expect(builtFiles('dist').filter(tells)).toEqual([])
})

test('each entry point can be imported in Node', async () => {
  const code = `const names = ['', '/element', '/widgets'].map((entry) => 'gangway-mixer' + entry)
    const [{ createMixer }, , { Knob }] = await Promise.all(names.map((name) => import(name)))
    console.log(typeof createMixer, typeof Knob)`
  expect(await run(project, process.execPath, '--input-type=module', '-e', code)).toBe('function function\n')
})

test('npx gangway render mixes to the sample', async () => {
  await run(project, 'npx', 'gangway', 'render', 'public/song/mix.json', '-o', 'out.wav')
  const { planes } = readWav(readFileSync(join(project, 'out.wav')))
  expect(planes.map((plane) => plane.length)).toEqual([4 * RATE, 4 * RATE])
  for (const plane of planes) expect(largestError(plane, () => BOTH)).toBeLessThan(1e-6)
})

test('npx gangway serve gives a console that sounds', async () => {
  const server = spawn('npx', ['gangway', 'serve', 'public/song/mix.json', '--port', '0'], {
    cwd: project,
    env: { ...ENV, GANGWAY_CONFIG_DIR: join(folder, 'config') },
    // npx starts the command through a shell, so the three are ended as a group.
    detached: true,
  })
  onTestFinished(() => process.kill(-server.pid))
  const [url] = await once(server.stdout, 'data')
  await expectLevel(await pressPlay(await open(String(url).trim())), BOTH)
})

test('it sounds from a script tag under a sub-path, with the policy that the manual gives', async () => {
  write(folder, { 'static/index.html': page('gangway/element.js') })
  const policy = { 'content-security-policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" }
  await expectSound(`${await host(join(folder, 'static'), policy)}index.html`)
})

test('it sounds from another origin, with the policy that the manual gives', async () => {
  const cdn = await host(home, CORS)
  const { origin } = new URL(cdn)
  write(folder, { 'static/cdn.html': page(`${cdn}dist/app/element.js`) })
  const policy = `script-src ${origin} 'wasm-unsafe-eval'; worker-src blob: ${origin}`
  await expectSound(`${await host(join(folder, 'static'), { 'content-security-policy': policy })}cdn.html`)
})

test.each([
  ["script-src 'self'", /'wasm-unsafe-eval' to script-src/],
  ["script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'", /needs worker-src 'self'/],
])('under %s, the visitor is told the directive', async (policy, message) => {
  const stem = '<gangway-mixer><gangway-track src="song/drums.wav"></gangway-track></gangway-mixer>'
  write(folder, { 'static/strict.html': page('gangway/element.js', stem) })
  const tab = await open(
    `${await host(join(folder, 'static'), { 'content-security-policy': policy })}strict.html`,
  )
  await pressPlay(tab)
  await expect.poll(() => tab.locator('[part=frame]').innerText()).toMatch(message)
})

test('over plain HTTP on another machine, an embed says that sound needs HTTPS or localhost', async () => {
  const elsewhere = await launchBrowser([
    '--host-resolver-rules=MAP desk.test 127.0.0.1',
    '--no-proxy-server',
  ])
  onTestFinished(() => elsewhere.close())
  write(folder, { 'static/index.html': page('gangway/element.js') })
  const url = (await host(join(folder, 'static'))).replace('127.0.0.1', 'desk.test')
  const tab = await open(`${url}index.html`, {}, elsewhere)
  await expect
    .poll(() =>
      tab
        .getByText(/HTTPS.*localhost/)
        .first()
        .isVisible(),
    )
    .toBe(true)
})

test('it sounds when Vite has built it', async () => {
  await build({ root: project, configFile: false, base: './', logLevel: 'error' })
  await expectSound(`${await host(join(project, 'dist'))}index.html`)
})

async function viteDev() {
  const server = await createServer({
    root: project,
    configFile: false,
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0 },
  })
  onTestFinished(() => server.close())
  return (await server.listen()).resolvedUrls.local[0]
}

test('it sounds from Vite’s dev server', async () => {
  await expectSound(await viteDev())
})

test('it sounds when webpack has built it, with no warning', async () => {
  const path = join(folder, 'static/webpack')
  const stats = await promisify(webpack)({
    mode: 'production',
    context: project,
    entry: './main.js',
    output: { path },
    // These two only save time, and advice on size.
    optimization: { minimize: false },
    performance: false,
  })
  expect(stats.toString('errors-warnings')).toBe('webpack compiled successfully')
  write(folder, {
    'static/webpack.html': `<!doctype html><script defer src="webpack/main.js"></script>${MIXER}`,
  })
  await expectSound(`${await host(join(folder, 'static'))}webpack.html`)
  write(folder, {
    'static/webpack.html': `<!doctype html><script defer src="webpack/main.js"></script>${CONSOLE}`,
  })
  await expectLicencesFromAbout(`${await host(join(folder, 'static'))}webpack.html`)
})

test('the README’s markup plays as written, with its tracks’ gains', async () => {
  const [markup, ...others] = snippets('README.md', 'html')
  expect(others).toEqual([])
  write(project, { 'readme.html': markup })
  cpSync(site, project, { recursive: true })
  const mixer = await pressPlay(await open(`${await host(project)}readme.html`))
  await expectLevel(mixer, (DRUMS + BASS * gainOf(-3)) * Math.SQRT1_2)
})

test('the README’s script plays as written', async () => {
  const [code, ...others] = snippets('README.md', 'js')
  expect(others).toEqual([])
  write(project, {
    'api.html': page('./api.js', '<button>Play</button>'),
    'api.js': `${code}\nwindow.mixer = mixer`,
  })
  const tab = await open(`${await built('api.html')}api.html`)
  const mixer = await tab.waitForFunction(() => window.mixer)
  await tab.getByRole('button').click()
  await expectLevel(mixer, (DRUMS * gainOf(-6) + BASS) * Math.SQRT1_2)
})

async function built(input) {
  const outDir = join(project, `dist-${input}`)
  await build({
    root: project,
    configFile: false,
    base: './',
    logLevel: 'error',
    oxc: { jsx: { runtime: 'automatic', importSource: 'preact', development: false } },
    build: { outDir, rolldownOptions: { input: join(project, input) } },
  })
  return host(outDir)
}

test('the manual’s knob is styled and turns, with no engine', async () => {
  const [code] = snippets('docs/controls.md', 'tsx')
  write(project, { 'knob.html': page('./knob.tsx', '<body></body>'), 'knob.tsx': code })
  const tab = await open(`${await built('knob.html')}knob.html`)
  const knob = tab.getByRole('slider', { name: 'Cutoff' })
  await knob.press('End')
  await expect.poll(() => knob.getAttribute('aria-valuenow')).toBe('20000')
  expect(await knob.evaluate((each) => getComputedStyle(each).cursor)).toBe('ns-resize')
  const assets = join(project, 'dist-knob.html/assets')
  const bundle = readdirSync(assets).map((name) => readFileSync(join(assets, name), 'utf8'))
  expect(bundle.join()).not.toMatch(/AudioContext|WebAssembly|Worker/)
})

test('a strict project type-checks against declarations that name no internals', async () => {
  cpSync(join(ROOT, 'test/package/strict-consumer.tsx'), join(project, 'consumer.tsx'))
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    types: [],
    jsx: 'react-jsx',
    jsxImportSource: 'preact',
  }
  write(project, { 'tsconfig.json': JSON.stringify({ compilerOptions, files: ['consumer.tsx'] }) })
  const tsc = run(project, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'))
  expect(await tsc.catch(({ stdout, message }) => stdout + message)).toBe('')
  const declarations = builtFiles('dist/types').map((path) => readFileSync(path, 'utf8'))
  expect(declarations.join()).not.toMatch(/Session\b|Importer\b|ConsoleState|signals|valibot/)
})
