import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { gainOf, largestError, mixOf, readWav } from '../support/signals.ts'
import { violations } from './axe.ts'
import { eventsOf, expectHeard, held, ready, site, stem, usePages, visit } from './embed-site.ts'
import { button, downloaded, drag, slider, valueAt, withMixer } from './page.ts'

const newPage = usePages()
const STEMS = { 'a.wav': stem(0.1), 'b.wav': stem(0.2), 'c.wav': stem(0.4) }
const TWO_TRACKS = `
  <gangway-track id="a" src="a.wav" name="Drums" gain="-6" gang="Rhythm"></gangway-track>
  <gangway-track id="b" src="b.wav" name="Bass" gang="Rhythm"></gangway-track>`

async function playLooped(within) {
  await button(within, 'Loop').click()
  await button(within, 'Play').click()
}

const rows = (page) => page.locator('[part=track] [part=name]').allTextContents()

test.each([
  // HTML ignores the slash, so the second track ends up inside the first.
  [
    'tracks',
    `<gangway-mixer>${TWO_TRACKS.replace('></gangway-track>', ' />')}</gangway-mixer>`,
    0.1 * gainOf(-6) + 0.2,
  ],
  ['a mix file', '<gangway-mixer src="mix.json"></gangway-mixer>', 0.3],
])('a script tag plays %s with at most 150 kB of gzipped code', async (kind, markup, level) => {
  const page = await newPage()
  const { code } = await visit(page, markup, { ...STEMS, 'mix.json': mixOf(['a', 'b']) })
  await ready(page)
  await playLooped(page)
  await expectHeard(page, [level])
  const bytes = [...code.values()].reduce((sum, file) => sum + gzipSync(file).length, 0)
  console.info(`An embed of ${kind} fetched ${bytes} bytes gzipped, in ${code.size} files.`)
  expect([...code.keys()].join()).toMatch(/processor/)
  expect(bytes).toBeLessThanOrEqual(150_000)
})

test('tracks are live, and each change leaves the rest as the visitor set it', async () => {
  const page = await newPage()
  await visit(page, `<gangway-mixer>${TWO_TRACKS}</gangway-mixer>`, STEMS)
  await ready(page)
  await playLooped(page)
  // A drag is one undo step.
  await drag(page, slider(page, 'Bass level'), [[-100, 0]])
  expect(await valueAt(page, 'ch/bass/level')).toBeLessThan(-20)
  await withMixer(page, (mixer) => mixer.undo())
  expect(await valueAt(page, 'ch/bass/level')).toBe(0)
  await slider(page, 'Bass level').press('ArrowLeft')
  const bassDb = await valueAt(page, 'ch/bass/level')
  const bass = 0.2 * gainOf(bassDb)
  expect(bassDb).toBeLessThan(0)
  expect((await eventsOf(page, 'change')).map(({ detail }) => detail)).toContainEqual({
    address: 'ch/bass/level',
    value: bassDb,
    origin: 'console',
  })

  await page.evaluate(() => Object.assign($('#a'), { gain: -12, name: 'Kit', pan: -100 }))
  await expectHeard(page, [0.1 * gainOf(-12) + bass, bass])
  expect(await page.evaluate(() => $('#a').channel)).toBe('drums')

  await page.evaluate(() => $('#a').insertAdjacentHTML('beforebegin', '<gangway-track id="c" src="c.wav">'))
  await expectHeard(page, [0.1 * gainOf(-12) + bass + 0.4, bass + 0.4])
  expect(await rows(page)).toEqual(['c', 'Kit', 'Bass'])

  await page.evaluate(() => {
    $('#a').remove()
    Object.assign($('#c'), { src: 'b.wav', gang: 'Rhythm' })
  })
  await expectHeard(page, [bass + 0.2])
  await withMixer(page, (mixer) => mixer.set('gang/rhythm/offset', -6))
  await expectHeard(page, [(bass + 0.2) * gainOf(-6)])
  await page.evaluate(() => $('#b').setAttribute('mute', ''))
  await expectHeard(page, [0.2 * gainOf(-6)])

  await button(page, 'Pause').click()
  await withMixer(page, (mixer) => mixer.seek(1.5))
  expect((await eventsOf(page, 'transport')).at(-1).detail).toEqual({
    playing: false,
    loop: true,
    position: 1.5,
    duration: 2,
  })
  expect(await eventsOf(page, 'error')).toEqual([])
})

test('when src changes twice and the first reply is slow, only the last is heard and drawn', async () => {
  const page = await newPage()
  const [slowMix, slowStem] = [held(mixOf(['a'])), held(STEMS['b.wav'])]
  await visit(page, '<gangway-mixer view="player"></gangway-mixer>', {
    ...STEMS,
    'b.wav': slowStem,
    'first.json': slowMix,
    'second.json': mixOf(['b']),
    'last.json': mixOf(['c']),
  })
  await ready(page)
  const setSrc = (src) => page.evaluate((each) => $('gangway-mixer').setAttribute('src', each), src)
  await page.evaluate(() => events.splice(0))
  await setSrc('first.json')
  await expect.poll(() => slowMix.asked).toBe(true)
  await setSrc('second.json')
  await page.getByRole('progressbar', { name: 'Loading b.wav' }).waitFor()
  await setSrc('last.json')
  await ready(page)
  slowMix.release()
  slowStem.release()
  await playLooped(page)
  await expectHeard(page, [0.4])
  expect(await rows(page)).toEqual(['c'])
  expect(await eventsOf(page, 'ready')).toHaveLength(1)
  expect(await eventsOf(page, 'error')).toEqual([])
})

test('a track shows its progress, and a 404, a CORS refusal or a bad attribute is explained at that track', async () => {
  const page = await newPage()
  const other = await site(STEMS)
  const slow = held(STEMS['a.wav'])
  await visit(
    page,
    `<gangway-mixer>
      <gangway-track id="good" src="slow/take.wav" name="Good"></gangway-track>
      <gangway-track id="lost" src="lost/take.wav" name="Lost"></gangway-track>
      <gangway-track id="foreign" src="${other.url}b.wav" name="Foreign"></gangway-track>
      <gangway-track id="odd" src="b.wav" name="&lt;i>Odd" gain="loud"></gangway-track>
    </gangway-mixer>`,
    { ...STEMS, 'slow/take.wav': slow },
  )
  await page.getByRole('progressbar', { name: 'Loading Good' }).waitFor()
  slow.release()
  await ready(page)
  const said = (name) => page.getByRole('group', { name, exact: true }).getByRole('alert').allTextContents()
  await expect.poll(() => said('<i>Odd')).toEqual([expect.stringContaining('gain is "loud"')])
  expect(await said('Lost')).toEqual([expect.stringContaining('404')])
  expect(await said('Foreign')).toEqual([expect.stringContaining('CORS')])
  expect(await said('Good')).toEqual([])
  expect((await eventsOf(page, 'error')).map(({ from }) => from).sort()).toEqual([
    'foreign',
    ...Array(3).fill('gangway-mixer'),
    'lost',
    'odd',
  ])
  await playLooped(page)
  await expectHeard(page, [0.3])

  await page.evaluate(() => {
    $('#lost').src = 'c.wav'
    $('#odd').gain = -6
    $('#foreign').remove()
  })
  await expectHeard(page, [0.5 + 0.2 * gainOf(-6)])
  expect(await page.getByRole('alert').count()).toBe(0)
})

test('view, allow and theme are live, and each view fits a box 320 px wide', async () => {
  const page = await newPage()
  await visit(
    page,
    `<gangway-mixer style="width: 320px; --gw-accent: #ffcc00">${TWO_TRACKS}</gangway-mixer>`,
    STEMS,
  )
  const set = async (properties) => {
    await page.evaluate((each) => void Object.assign($('gangway-mixer'), each), properties)
    await ready(page)
  }
  const offered = async () => [await button(page, 'Add files').count(), await button(page, 'Export').count()]
  const frame = page.locator('[part=frame]')
  const overflow = () => frame.evaluate((each) => each.scrollWidth - each.clientWidth)
  await ready(page)
  expect(await offered()).toEqual([0, 0])
  expect(await button(page, 'Play').evaluate((each) => getComputedStyle(each).backgroundColor)).toBe(
    'rgb(255, 204, 0)',
  )

  await set({ allow: 'add export', theme: 'light' })
  expect(await frame.evaluate((each) => getComputedStyle(each).colorScheme)).toBe('light')
  expect(await overflow()).toBe(0)
  expect(await violations(page, 'gangway-mixer')).toEqual([])
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'c.wav', mimeType: 'audio/wav', buffer: Buffer.from(STEMS['c.wav']) })
  await slider(page, 'c level').waitFor()
  const { planes } = readWav((await downloaded(page, () => button(page, 'Export').click())).bytes)
  expect(largestError(planes[0], () => 0.1 * gainOf(-6) + 0.6)).toBeLessThan(1e-6)

  await set({ view: 'desk', allow: 'export' })
  await page.getByRole('region', { name: 'Desk' }).waitFor()
  expect([await offered(), await overflow()]).toEqual([[0, 1], 0])
  await set({ view: 'console', allow: '' })
  await button(page, 'Menu').waitFor()
  expect([await offered(), await overflow()]).toEqual([[0, 0], 0])
  await set({ allow: null })
  await expect.poll(offered).toEqual([1, 1])
  expect(await valueAt(page, 'ch/drums/gain')).toBe(-6)
})

test('two mixers on a page play, change and leave apart from each other', async () => {
  const page = await newPage()
  await visit(
    page,
    `<gangway-mixer id="one"><gangway-track src="a.wav" name="Voice"></gangway-track></gangway-mixer>
     <gangway-mixer id="two" view="desk"><gangway-track src="c.wav" name="Voice"></gangway-track></gangway-mixer>`,
    STEMS,
  )
  for (const id of ['#one', '#two']) {
    await ready(page, id)
    await playLooped(page.locator(id))
  }
  await expectHeard(page, [0.1], "$('#one').mixer")
  await button(page.locator('#one'), 'Voice mute').click()
  await expectHeard(page, [0], "$('#one').mixer")
  await expectHeard(page, [0.4], "$('#two').mixer")
  await page.evaluate(() => {
    $('#one').remove()
    // Moving is not leaving.
    document.body.prepend($('#two'))
  })
  await expectHeard(page, [0.4], "$('#two').mixer")
})
