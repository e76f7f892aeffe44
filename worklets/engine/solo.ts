import type { DeskStrip } from './desk-strip.ts'

/**
 * Opens and closes outlets for the solos. `strips` come in the order of the signal.
 *
 * A soloed strip is heard with all that follows it, its sends too. A soloed subgroup solos what goes through it.
 * A soloed return is fed as usual, but its sources' other ways out are closed, so it is heard alone.
 */
export function applySolos(strips: readonly DeskStrip[]): void {
  let any = false
  for (let each = strips.length - 1; each >= 0; each--) {
    const strip = strips[each]!
    strip.heard = strip.soloed || strip.outlets[0]!.bus?.heard === true
    strip.leadsToSolo = strip.soloed
    for (let way = 0; way < strip.outlets.length; way++)
      strip.leadsToSolo ||= strip.outlets[way]!.bus?.leadsToSolo === true
    any ||= strip.soloed
  }
  for (let each = 0; each < strips.length; each++) {
    const { outlets, heard } = strips[each]!
    for (let way = 0; way < outlets.length; way++) {
      const outlet = outlets[way]!
      outlet.open = !any || heard || outlet.bus?.leadsToSolo === true
      if (heard && outlet.bus) outlet.bus.heard = true
    }
  }
}
