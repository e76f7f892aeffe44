import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'
import type { RemoteScope } from '../../control/invitation.ts'
import { idIn } from '../../mix/parameters/builders.ts'

const SECRET_BYTES = 32
const SIGNATURE_BYTES = 16

export function isScope(text: string): text is RemoteScope {
  return text === 'full' || text === 'view' || /^[a-z0-9_-]+$/.test(idIn('gang', text) ?? '')
}

/** Issues and verifies access tokens. A token is a scope and its HMAC, so only the secret has to survive a restart. */
export class Tokens {
  readonly #key: Buffer | undefined

  /** Without a secret no token is required, and the scope of any token that is given is trusted unverified. */
  constructor(prefix: string, secret?: string) {
    this.#key = secret === undefined ? undefined : createHmac('sha256', secret).update(prefix).digest()
  }

  issue(scope: RemoteScope): string {
    const signature = createHmac('sha256', this.#key ?? '').update(scope)
    return `${scope.replace('/', '.')}.${signature.digest().toString('base64url', 0, SIGNATURE_BYTES)}`
  }

  /** Returns the token's scope, or undefined if the token is invalid. */
  scopeOf(token = ''): RemoteScope | undefined {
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

/**
 * Reads the secret from its file, creating it on first use. If the file is unusable, returns a secret for this run
 * only.
 */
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
