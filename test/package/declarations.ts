import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parseAst } from 'vite'
import { ROOT } from './consumer.ts'

export const MANIFEST = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))

function read(path) {
  const text = readFileSync(path, 'utf8')
  return { text, body: parseAst(text, { lang: 'dts' }).body }
}

/** Follows a name through imports and exports to where it is declared. */
function find(path, name) {
  const { text, body } = read(path)
  for (const statement of body) {
    const node = statement.declaration ?? statement
    if ((node.declarations?.[0] ?? node).id?.name === name)
      return { name, path, text, node, start: statement.start }
    const specifier = statement.specifiers?.find((each) => (each.exported ?? each.local).name === name)
    if (specifier && statement.source?.value.startsWith('.')) {
      const next = join(dirname(path), statement.source.value.replace(/\.js$/, '.d.ts'))
      return find(next, (specifier.imported ?? specifier.local).name)
    }
  }
}

/** The declarations that a built entry point exports. */
export function exportsOf(entry) {
  const path = join(ROOT, MANIFEST.exports[entry].types)
  const names = read(path).body.flatMap(({ type, specifiers, declaration }) =>
    type === 'ExportNamedDeclaration'
      ? [...specifiers.map(({ exported }) => exported.name), ...(declaration ? [declaration.id.name] : [])]
      : [],
  )
  return names.sort().map((name) => find(path, name))
}

/** The names in an interface or a class, with those that it inherits from this package's own. */
export function membersOf({ node, path, text }) {
  const inherited = (node.extends ?? []).flatMap(({ expression, typeArguments }) => {
    const [omitting, omitted] = expression.name === 'Omit' ? typeArguments.params : []
    const parent = find(path, omitting?.typeName.name ?? expression.name)
    const left = omitted ? text.slice(omitted.start, omitted.end) : ''
    return parent ? membersOf(parent).filter((name) => !left.includes(`'${name}'`)) : []
  })
  const own = (node.body?.body ?? []).filter(({ key }) => key && key.type !== 'PrivateIdentifier')
  return [...new Set([...own.map(({ key }) => key.name ?? key.value), ...inherited])].sort()
}

export const isDocumented = ({ text, start }) => text.slice(0, start).trimEnd().endsWith('*/')
