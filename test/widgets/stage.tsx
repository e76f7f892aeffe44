import { render } from 'preact'
import { useState } from 'preact/hooks'
import { onTestFinished } from 'vitest'
import { linearScale, plainQuantity, widgetStyles } from '../../src/widgets/index.ts'
import { centreOf, frame, letGo } from './input.ts'

export const percentage = plainQuantity(linearScale(0, 100))

/** With the 22 px inset at each end, this gives a travel of 200 px. */
export const HEIGHT = 244

/** The published fader law. */
export const positionOfDb = (db) => ((db + 144) / 156) ** 3.594
export const dbAtPosition = (position) => 156 * position ** (1 / 3.594) - 144

/**
 * Mounts a view in a shadow root, as the console does. The view is given `bind(name)`, the props that tie a
 * control to `values[name]`, and the values. `log` lists each grab, change and release.
 */
export async function mount(initial, view, { limit = (value) => value, shadow = true } = {}) {
  const host = document.body.appendChild(document.createElement('div'))
  const root = shadow ? host.attachShadow({ mode: 'open' }) : host
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(widgetStyles)
  const styled = shadow ? root : document
  styled.adoptedStyleSheets = [sheet]
  const values = { ...initial }
  const log = []
  let refresh = (_) => {}
  const set = (name, value) => {
    values[name] = value
    refresh({})
  }
  const bind = (name) => ({
    label: name,
    value: values[name],
    onChange(value) {
      if (log.at(-1) !== 'change') log.push('change')
      set(name, limit(value))
    },
    onGrab: () => log.push('grab'),
    onRelease: () => log.push('release'),
  })
  function Stage() {
    refresh = useState({})[1]
    return (
      <div style={{ display: 'flex', alignItems: 'start', padding: '140px 200px' }}>{view(bind, values)}</div>
    )
  }
  render(<Stage />, root)
  onTestFinished(async () => {
    await letGo()
    render(null, root)
    styled.adoptedStyleSheets = []
    host.remove()
  })
  await frame()
  await frame()
  const find = (selector) => root.querySelector(selector)
  const slider = (name) => find(`[role=slider][aria-label="${name}"]`)
  return { host, root, values, log, set, find, slider, at: (name) => centreOf(slider(name)) }
}

export const ONE_GESTURE = ['grab', 'change', 'release']
