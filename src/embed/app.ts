import './app.css'
import './element.ts'

// The page is nothing but the console, so its shortcuts work from the start.
document.querySelector('gangway-mixer')?.focus()
