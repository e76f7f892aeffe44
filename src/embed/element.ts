import { GangwayMixerElement } from './mixer-element.tsx'
import { GangwayPanelElement } from './panel-element.tsx'

declare global {
  interface HTMLElementTagNameMap {
    'gangway-mixer': GangwayMixerElement
    'gangway-panel': GangwayPanelElement
  }
}

function define(name: string, element: CustomElementConstructor): void {
  if (globalThis.customElements && !customElements.get(name)) customElements.define(name, element)
}

// The mixer comes first, so that a panel finds it upgraded.
define('gangway-mixer', GangwayMixerElement)
define('gangway-panel', GangwayPanelElement)

export type { GangwayMixerElement, GangwayPanelElement }
