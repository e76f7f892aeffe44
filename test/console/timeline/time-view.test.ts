import { signal } from '@preact/signals'
import { expect, test } from 'vitest'
import { curvePath, laneScale } from '../../../src/console/timeline/lane-geometry.ts'
import { TimeView } from '../../../src/console/timeline/time-view.ts'
import { toCurve } from '../../../src/mix/automation/curve.ts'

/** The first ten seconds of a hundred, across 1,000 pixels. */
function zoomedView() {
  const view = new TimeView(signal(100))
  view.widthPx.value = 1000
  view.zoom(view.spanSeconds.value / 10, 0)
  return view
}

test('the view follows a playhead that runs off it, but not once it has been scrolled away', () => {
  const view = zoomedView()
  view.follow(9.99, 10.01)
  expect(view.xOf(10.01)).toBeCloseTo(50)
  view.scrollBy(4000)
  view.follow(10.01, 10.03)
  expect(view.xOf(10.01)).toBeCloseTo(-3950)
})

const pathOf = (address, points, wraps = false) =>
  curvePath(toCurve(points, 48000, wraps), 48000, zoomedView(), laneScale(address, 110))

test('a level is drawn on the fader’s scale, bent as a line in dB is', () => {
  const [, y] = /L300\.0 ([\d.]+)/.exec(
    pathOf('ch/a/gain', [
      [0, 0],
      [6, -60],
    ]),
  )
  expect(Number(y)).toBeCloseTo(105 - 100 * ((-30 + 144) / 156) ** 3.594, 1)
})

test('an azimuth that passes behind leaves one edge for the other, and a switch has no slopes', () => {
  expect(
    pathOf(
      'ch/a/azimuth',
      [
        [0, 170],
        [10, -170],
      ],
      true,
    ),
  ).toMatch(/L501\.0 5M501\.0 105/)
  const steps = pathOf('ch/a/mute', [
    [0, false],
    [2, true],
  ])
  expect(steps).toContain('V105.0H200.0V5.0')
  expect(steps).not.toContain('L')
})
