import './app.css'
import './element.ts'
import type { ServerInfo } from '../console/mqtt/connection.ts'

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

// The page is nothing but the console, so its shortcuts work from the start.
mixer.focus({ preventScroll: true })
