import { cdp } from 'vitest/browser'

/** Real input, through the browser's own pipeline. Points are in the test frame's coordinates. */

const MODIFIER_BITS = { alt: 1, ctrl: 2, meta: 4, shift: 8 }
const BUTTON_BITS = { none: 0, left: 1, right: 2, middle: 4 }

export const frame = () => new Promise((resolve) => requestAnimationFrame(resolve))

export const offset = (point, right, down) => ({ x: point.x + right, y: point.y + down })

export function centreOf(element) {
  const box = element.getBoundingClientRect()
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 }
}

function onPage({ x, y }) {
  const box = window.frameElement.getBoundingClientRect()
  const zoom = box.width / innerWidth
  return { x: box.x + x * zoom, y: box.y + y * zoom }
}

const bitsOf = (options) =>
  Object.entries(MODIFIER_BITS).reduce((bits, [name, bit]) => (options[name] ? bits | bit : bits), 0)

/** Events carry this clock's time, so that a slow machine cannot turn a tap into a hold or split a double-click. */
export const clock = {
  seconds: Date.now() / 1000,
  pass(ms) {
    this.seconds += ms / 1000
  },
}

async function send(method, parameters) {
  clock.pass(1)
  await cdp().send(method, { ...parameters, timestamp: clock.seconds })
  await frame()
}

export const mouse = {
  at: { x: 0, y: 0 },
  button: 'none',
  send(type, options, extra = {}) {
    return send('Input.dispatchMouseEvent', {
      type,
      ...onPage(this.at),
      button: this.button,
      buttons: BUTTON_BITS[this.button],
      modifiers: bitsOf(options),
      pointerType: options.pen ? 'pen' : 'mouse',
      ...extra,
    })
  },
  async moveTo(point, options = {}) {
    this.at = point
    await this.send('mouseMoved', options)
  },
  moveBy(right, down, options = {}) {
    return this.moveTo(offset(this.at, right, down), options)
  },
  async down(point, options = {}) {
    await this.moveTo(point, options)
    this.button = options.button ?? 'left'
    await this.send('mousePressed', options, { clickCount: 1 })
  },
  async up(options = {}) {
    await this.send('mouseReleased', options, { clickCount: 1, buttons: 0 })
    this.button = 'none'
  },
  async click(point, options = {}) {
    await this.down(point, options)
    await this.up(options)
  },
  async doubleClick(point) {
    clock.pass(1000)
    await this.click(point)
    await this.click(point)
  },
  async drag(point, right, down, options = {}) {
    await this.down(point, options)
    await this.moveBy(right / 2, down / 2, options)
    await this.moveBy(right / 2, down / 2, options)
    await this.up(options)
  },
  async wheel(deltaY, options = {}) {
    await this.send('mouseWheel', options, { deltaX: options.deltaX ?? 0, deltaY })
    await frame()
  },
}

export const touch = {
  fingers: new Map(),
  send(type, ids = [...this.fingers.keys()]) {
    const touchPoints = ids.map((id) => ({ id, ...onPage(this.fingers.get(id)) }))
    return send('Input.dispatchTouchEvent', { type, touchPoints })
  },
  async down(id, point) {
    this.fingers.set(id, point)
    await this.send('touchStart')
  },
  /** Takes `{ id: point }`. */
  async move(points) {
    for (const [id, point] of Object.entries(points)) this.fingers.set(Number(id), point)
    await this.send('touchMove')
  },
  async up(id) {
    // At rest before it lifts, so that no fling runs on into the next test.
    clock.pass(60)
    await this.send('touchEnd', [id])
    this.fingers.delete(id)
  },
  async cancel() {
    this.fingers.clear()
    await this.send('touchCancel')
  },
  async tap(point) {
    await this.down(0, point)
    await this.up(0)
  },
}

const KEY_CODES = { ' ': 32, Enter: 13, ArrowUp: 38 }

/** For keys whose timing matters; others go through `userEvent.keyboard`. */
export function key(type, name, options = {}) {
  return send('Input.dispatchKeyEvent', {
    type,
    key: name,
    windowsVirtualKeyCode: KEY_CODES[name],
    ...options,
  })
}

export async function letGo() {
  if (mouse.button !== 'none') await mouse.up()
  if (touch.fingers.size > 0) await touch.cancel()
  await mouse.moveTo({ x: innerWidth - 1, y: innerHeight - 1 })
  clock.pass(1000)
}
