import type { Strip } from './strip.ts'

/**
 * Opens and closes outlets for the solos. `strips` come in the order of the signal.
 *
 * A soloed strip is heard with all that follows it, its sends too. A soloed subgroup solos what goes through it.
 * A soloed return is fed as usual, but its sources' other ways out are closed, so it is heard alone.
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
