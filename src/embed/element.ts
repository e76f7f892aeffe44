import { GangwayMixerElement } from './mixer-element.ts'
import { GangwayPanelElement } from './panel-element.tsx'
import { GangwayTrackElement } from './track-element.ts'

declare global {
  interface HTMLElementTagNameMap {
    'gangway-mixer': GangwayMixerElement
    'gangway-panel': GangwayPanelElement
    'gangway-track': GangwayTrackElement
  }
}

function define(name: string, element: CustomElementConstructor): void {
  if (globalThis.customElements && !customElements.get(name)) customElements.define(name, element)
}

// In this order, a mixer finds its tracks upgraded, and a panel its mixer.
define('gangway-track', GangwayTrackElement)
define('gangway-mixer', GangwayMixerElement)
define('gangway-panel', GangwayPanelElement)

export type { GangwayMixerEventMap, MixerChange, MixerTransport } from './mixer-events.ts'
export type { MixerTheme, MixerView } from './mixer-renderer.tsx'
export type { GangwayMixerElement, GangwayPanelElement, GangwayTrackElement }
