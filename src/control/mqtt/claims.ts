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

/**
 * What mixers publish on `P/claim` to elect a primary. It is never retained, so a mixer that has gone takes no part.
 */
export interface Claim {
  readonly GUID: string
  readonly role: Role
  readonly playing: boolean
  /** When the mixer first tried to connect, in Unix seconds. Of two with the same rank, the earlier wins. */
  readonly since: number
  /** The mixer has just stopped being the primary, so the retained state may be its own and must be published again. */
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

/** If the primary mixer reconnects while it is playing, it takes the prefix back from a standby that is stopped. */
function rankOf({ role, playing }: Claim): number {
  const hasBeenPrimary = role === ROLE.formerPrimary || role === ROLE.primary
  return ROLES.indexOf(role) + (hasBeenPrimary && playing ? 2 : 0)
}

/** Whether `a` wins. It compares only the two claims, so both mixers agree even if their clocks differ. */
export function outranks(a: Claim, b: Claim): boolean {
  return (rankOf(a) - rankOf(b) || b.since - a.since || (a.GUID < b.GUID ? 1 : -1)) > 0
}
