import { render } from 'preact'
import { widgetStyles } from '../widgets/index.ts'
import { panelStyles } from '../widgets/panel/styles.ts'
import { Gallery } from './gallery.tsx'
import './gallery.css'
import './exhibit.css'

const sheet = new CSSStyleSheet()
sheet.replaceSync(`${widgetStyles}\n${panelStyles}`)
document.adoptedStyleSheets = [sheet]
render(<Gallery />, document.body)
// The browser tried to scroll to the URL's fragment before the page was rendered.
document.getElementById(location.hash.slice(1))?.scrollIntoView({ behavior: 'instant' })
