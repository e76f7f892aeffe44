import type { Strip } from './strip.ts'

/**
 * Opens and closes the strips' destinations according to the solos, sets `soloChanged` on each strip for which that
 * is news, and returns whether any strip is soloed. `buses` must be in signal order.
 *
 * A soloed strip is heard through everything downstream of it, including its sends. Soloing a subgroup solos the strips
 * that are routed through it. A soloed effect return is fed as usual, but its sources' other destinations are closed,
 * so it is heard alone.
 */
export function applySolos(channels: readonly Strip[], buses: readonly Strip[]): boolean {
  const busSoloed = traceUpstream(buses)
  const anySoloed = traceUpstream(channels) || busSoloed
  openDestinations(channels, anySoloed)
  openDestinations(buses, anySoloed)
  return anySoloed
}

function traceUpstream(strips: readonly Strip[]): boolean {
  let anySoloed = false
  for (let each = strips.length - 1; each >= 0; each--) {
    const strip = strips[each]!
    strip.inSolo = strip.soloed || strip.destinations[0]!.bus?.inSolo === true
    strip.leadsToSolo = strip.soloed
    for (let index = 0; index < strip.destinations.length; index++)
      strip.leadsToSolo ||= strip.destinations[index]!.bus?.leadsToSolo === true
    anySoloed ||= strip.soloed
  }
  return anySoloed
}

function openDestinations(strips: readonly Strip[], anySoloed: boolean): void {
  for (let each = 0; each < strips.length; each++) {
    const strip = strips[each]!
    const { destinations, inSolo } = strip
    strip.soloChanged = false
    for (let index = 0; index < destinations.length; index++) {
      const destination = destinations[index]!
      const open = !anySoloed || inSolo || destination.bus?.leadsToSolo === true
      strip.soloChanged ||= open !== destination.open
      destination.open = open
      if (inSolo && destination.bus) destination.bus.inSolo = true
    }
  }
}
