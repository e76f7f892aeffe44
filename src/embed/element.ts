import { GangwayMixerElement } from './mixer-element.tsx'

declare global {
  interface HTMLElementTagNameMap {
    'gangway-mixer': GangwayMixerElement
  }
}

if (globalThis.customElements && !customElements.get('gangway-mixer')) {
  customElements.define('gangway-mixer', GangwayMixerElement)
}

export type { GangwayMixerElement }
