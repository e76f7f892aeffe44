import { readPayload } from './payloads.ts'

/**
 * Of the mixers that share a prefix, only the primary obeys commands and publishes state. These are the roles that a
 * mixer can have, lowest priority first, each with the text that stands for it in a claim.
 */
export const ROLE = {
  standby: 'watching',
  /** Asking to become the primary. */
  candidate: 'new',
  /** It was the primary until its connection dropped. */
  formerPrimary: 'returning',
  primary: 'leading',
} as const

export type Role = (typeof ROLE)[keyof typeof ROLE]

const ROLES: readonly Role[] = Object.values(ROLE)

/** What mixers tell each other on `P/claim`. It is never retained, so a dead mixer has no say. */
export interface Claim {
  readonly GUID: string
  readonly role: Role
  readonly playing: boolean
  /** When it first joined, in Unix seconds. */
  readonly since: number
  /** It has just stopped leading, so what the broker retains may be its own. */
  readonly resigned?: boolean
}

export function readClaim(payload: Uint8Array): Claim | undefined {
  try {
    const claim = readPayload(payload) as unknown as Claim
    return typeof claim.GUID === 'string' && ROLES.includes(claim.role) && typeof claim.since === 'number'
      ? claim
      : undefined
  } catch {
    return undefined
  }
}

/** A leader that lost the broker but not its sound gets the prefix back from a silent stand-in. */
function rankOf({ role, playing }: Claim): number {
  const hasBeenPrimary = role === ROLE.formerPrimary || role === ROLE.primary
  return ROLES.indexOf(role) + (hasBeenPrimary && playing ? 2 : 0)
}

/** Both mixers come to the same answer, whatever their clocks say. */
export function outranks(a: Claim, b: Claim): boolean {
  return (rankOf(a) - rankOf(b) || b.since - a.since || (a.GUID < b.GUID ? 1 : -1)) > 0
}
