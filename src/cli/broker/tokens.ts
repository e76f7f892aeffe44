import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'

export type Scope = 'full' | 'view' | `gang/${string}`

const SECRET_BYTES = 32
const SIGNATURE_BYTES = 16

export function isScope(text: string): text is Scope {
  return /^(full|view|gang\/[a-z0-9_-]+)$/.test(text)
}

/** A token is its scope and a signature of it, so that only the secret has to outlive a restart. */
export class Tokens {
  readonly #key: Buffer | undefined

  /** With no secret nobody needs a token, and one that is shown all the same is taken at its word. */
  constructor(prefix: string, secret?: string) {
    this.#key = secret === undefined ? undefined : createHmac('sha256', secret).update(prefix).digest()
  }

  issue(scope: Scope): string {
    const signature = createHmac('sha256', this.#key ?? '').update(scope)
    return `${scope.replace('/', '.')}.${signature.digest().toString('base64url', 0, SIGNATURE_BYTES)}`
  }

  /** What the bearer may do; nothing, if undefined. */
  scopeOf(token = ''): Scope | undefined {
    const claimed = token.split('.').slice(0, -1).join('/')
    if (!this.#key) return isScope(claimed) ? claimed : 'full'
    if (!isScope(claimed)) return undefined
    const [given, expected] = [Buffer.from(token), Buffer.from(this.issue(claimed))]
    return given.length === expected.length && timingSafeEqual(given, expected) ? claimed : undefined
  }
}

export function secretPath(): string {
  const { GANGWAY_CONFIG_DIR, XDG_CONFIG_HOME, APPDATA } = process.env
  const folder =
    GANGWAY_CONFIG_DIR || join(XDG_CONFIG_HOME || APPDATA || join(homedir(), '.config'), 'gangway')
  return join(folder, 'token-secret')
}

/** The secret in the file, made on first use. Where it cannot be kept, one for this run alone. */
export async function loadSecret(path: string): Promise<string> {
  const fresh = randomBytes(SECRET_BYTES).toString('hex')
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 })
    await writeFile(path, `${fresh}\n`, { flag: 'wx', mode: 0o600 }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EEXIST') throw error
    })
    const kept = (await readFile(path, 'utf8')).trim()
    if (kept.length < fresh.length) throw new Error('it is too short; delete it')
    return kept
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    console.error(`${path} cannot be used (${code ?? message}), so tokens last only until Gangway stops.`)
    return fresh
  }
}
