import '../console/page.css'
import { render } from 'preact'
import { consoleStyles } from '../console/styles.ts'
import { readInvitation } from '../control/invitation.ts'
import frame from './remote.css?inline'
import { InvalidLink, Remote } from './remote.tsx'
import { RemoteState } from './remote-state.ts'
import smallScreens from './small-screens.css?inline'
import touchDesk from './touch-desk.css?inline'

const root = document.querySelector('main')!.attachShadow({ mode: 'open' })
const sheet = new CSSStyleSheet()
sheet.replaceSync(consoleStyles + frame + touchDesk + smallScreens)
root.adoptedStyleSheets = [sheet]

try {
  render(<Remote state={new RemoteState(readInvitation(new URL(location.href)))} />, root)
} catch (error) {
  render(<InvalidLink error={error} />, root)
}

// Another invitation to the same server differs only in its fragment, and browsers do not reload for that.
addEventListener('hashchange', () => location.reload())
