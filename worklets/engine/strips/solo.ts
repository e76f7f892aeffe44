import type { Strip } from './strip.ts'

/**
 * Opens and closes the strips' destinations according to the solos. `strips` must be in signal order.
 *
 * A soloed strip is heard through everything downstream of it, including its sends. Soloing a subgroup solos the strips
 * that are routed through it. A soloed effect return is fed as usual, but its sources' other destinations are closed,
 * so it is heard alone.
 */
export function applySolos(strips: readonly Strip[]): void {
  let anySoloed = false
  for (let each = strips.length - 1; each >= 0; each--) {
    const strip = strips[each]!
    strip.inSolo = strip.soloed || strip.destinations[0]!.bus?.inSolo === true
    strip.leadsToSolo = strip.soloed
    for (let index = 0; index < strip.destinations.length; index++)
      strip.leadsToSolo ||= strip.destinations[index]!.bus?.leadsToSolo === true
    anySoloed ||= strip.soloed
  }
  for (let each = 0; each < strips.length; each++) {
    const { destinations, inSolo } = strips[each]!
    for (let index = 0; index < destinations.length; index++) {
      const destination = destinations[index]!
      destination.open = !anySoloed || inSolo || destination.bus?.leadsToSolo === true
      if (inSolo && destination.bus) destination.bus.inSolo = true
    }
  }
}
