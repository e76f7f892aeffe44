import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { KEYS } from '../../src/mix/file/mix-schema.ts'
import { OWNER_LISTS } from '../../src/mix/mix.ts'
import { PARAMETERS, SEND } from '../../src/mix/parameters/parameters.ts'
import { ROOT } from './consumer.ts'
import { exportsOf, isDocumented, MANIFEST, membersOf } from './declarations.ts'

const ENTRIES = Object.keys(MANIFEST.exports).filter((entry) => MANIFEST.exports[entry].types)
/** The player works these names out, so a search of its source cannot find them. */
const COMPUTED_PARTS = ['gang', 'mute', 'solo', 'on']
const PLUMBING = /^(constructor|observedAttributes|\w+Callback|(add|remove)EventListener)$/

const source = (path) => readFileSync(join(ROOT, 'src', path), 'utf8')
const found = (text, pattern) => Array.from(text.matchAll(pattern), ([, each]) => each)
const line = (name, items) => (items.length ? `${name}: ${[...new Set(items)].join(' ')}` : name)

function sourcesIn(folder, pattern) {
  const names = readdirSync(join(ROOT, 'src', folder), { recursive: true }).filter((name) =>
    pattern.test(name),
  )
  return names.map((name) => source(join(folder, name))).join('\n')
}

async function entryLines(entry) {
  const values = await import(join(ROOT, MANIFEST.exports[entry].default))
  const declared = exportsOf(entry)
  expect(declared.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(values)))
  return declared.map((each) => {
    const members = membersOf(each).filter((name) => !PLUMBING.test(name))
    return line(each.name in values ? each.name : `type ${each.name}`, members)
  })
}

function elementLines() {
  const attributes = (name) => {
    const text = source(`embed/${name}-element.${name === 'panel' ? 'tsx' : 'ts'}`)
    const observed = found(found(text, /observedAttributes[^=]*= \[([^\]]*)\]/g).join(), /'([\w-]+)'/g)
    return line(
      `<gangway-${name}> attributes`,
      [...observed, ...found(text, /(?:has|get)Attribute\('([\w-]+)'/g)].sort(),
    )
  }
  const views = sourcesIn('console', /\.tsx$/) + sourcesIn('embed', /\.tsx$/)
  return [
    ...['mixer', 'track', 'panel'].map(attributes),
    line('<gangway-panel> events', found(sourcesIn('embed', /panel.*\.tsx?$/), /Event\('(\w+)'/g).sort()),
    line('parts', [...found(views, /\spart="([^"]+)"/g), ...COMPUTED_PARTS].sort()),
    line('--gw-*', found(source('widgets/palette.ts'), /^ {2}'?([a-z-]+)'?: \[/gm)),
    line('--gw-* of the frame', found(source('console/console.css'), /var\(--gw-([a-z-]+),/g).sort()),
  ]
}

function commandLines() {
  return found(source('cli/main.ts'), /^ {2}\['(\w+)', async/gm).map((command) => {
    const flags = source(`cli/commands/${command}.ts`).matchAll(
      /([\w-]+)'?: (?:\{ \.\.\.)?(TEXT|SWITCH)(?:, short: '(\w)')?/g,
    )
    return line(
      `gangway ${command}`,
      Array.from(
        flags,
        ([, name, kind, short]) => `${short ? `-${short}|` : ''}--${name}${kind === 'TEXT' ? '=' : ''}`,
      ).sort(),
    )
  })
}

function addressLines() {
  const owners = Object.entries(PARAMETERS).map(([kind, each]) => [
    kind in OWNER_LISTS ? `${kind}/ID` : kind,
    each,
  ])
  return [...owners, ['(ch|bus)/ID/send/BUS', SEND]].flatMap(([owner, descriptors]) =>
    Object.entries(descriptors).map(([name, each]) => {
      const range = each.quantity
        ? `${each.quantity.scale.min}..${each.quantity.scale.max}`
        : (each.options?.join('|') ?? 'switch')
      const marks = ['derived', 'transient', 'trigger'].filter((mark) => each[mark])
      return line(`${owner}/${name}`, [range, `(${each.default})`, ...marks])
    }),
  )
}

test('the public surface is that of surface.txt, which `npx vitest run test/package/surface -u` rewrites', async () => {
  const [kinds] = found(source('control/mqtt/topics.ts'), /type TopicKind =(.*?)\n\n/gs)
  const sections = [
    ['Entry points', Object.keys(MANIFEST.exports)],
    ...(await Promise.all(
      ENTRIES.map(async (entry) => [join(MANIFEST.name, entry), await entryLines(entry)]),
    )),
    ['Elements', elementLines()],
    ['Command line', commandLines()],
    ['MQTT topics', found(kinds, /'(\w+)'/g).map((kind) => `PREFIX/${kind}`)],
    ['Keys of the mix file', Object.entries(KEYS).map(([name, keys]) => line(name, keys))],
    ['Addresses, with range and default', addressLines()],
  ]
  const text = sections.map(([title, lines]) => `# ${title}\n${lines.join('\n')}\n`).join('\n')
  await expect(text).toMatchFileSnapshot('surface.txt')
})

test('every export, and every member of a Mixer, has a doc comment', () => {
  const declared = ENTRIES.flatMap(exportsOf)
  expect(declared.filter((each) => !isDocumented(each)).map(({ name }) => name)).toEqual([])
  const { node, text } = declared.find(({ name }) => name === 'Mixer')
  expect(
    node.body.body.filter(({ start }) => !isDocumented({ text, start })).map(({ key }) => key.name),
  ).toEqual([])
})
