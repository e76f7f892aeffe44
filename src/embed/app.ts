import './app.css'
import './element.ts'
import { playThroughSilentSwitch } from '../audio/audio-session.ts'
import type { ServerInfo } from '../console/mqtt/connection.ts'
import { registerServiceWorker } from './app/offline.ts'
import { offerUpdate } from './app/update-offer.ts'

const mixer = document.querySelector('gangway-mixer')!
const panelUrl = new URLSearchParams(location.search).get('panel')

// The panel drives the page's mixer, which stays below it.
if (panelUrl) {
  const panel = document.createElement('gangway-panel')
  panel.setAttribute('src', panelUrl)
  mixer.before(panel)
  if (mixer.dataset.server) {
    fetch(mixer.dataset.server)
      .then((response): Promise<ServerInfo> => response.json())
      .then(({ broker, prefix }) =>
        Object.assign(panel, { broker: broker.url, base: `${prefix}/panel`, credentials: broker }),
      )
      // The panel still drives the mixer.
      .catch(() => {})
  }
}

playThroughSilentSwitch()
if (import.meta.env.PROD) registerServiceWorker(import.meta.url, () => offerUpdate(mixer.mixer))

// The page is nothing but the console, so its shortcuts work from the start.
mixer.focus({ preventScroll: true })
