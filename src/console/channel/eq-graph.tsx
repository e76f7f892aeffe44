import type { JSX } from 'preact'
import { parseAddress } from '../../mix/parameters/address.ts'
import type { Address, StripPath } from '../../mix/parameters/builders.ts'
import { addressIn } from '../../mix/parameters/builders.ts'
import type { NumberDescriptor } from '../../mix/parameters/descriptor.ts'
import { formatSigned } from '../../mix/scales/quantity.ts'
import { FINE_RATIO } from '../../widgets/gestures/gesture-position.ts'
import type { Drag } from '../../widgets/gestures/gestures.ts'
import { isShortcut } from '../../widgets/gestures/keys.ts'
import { useControl } from '../../widgets/gestures/use-control.tsx'
import { useGestures } from '../../widgets/gestures/use-gestures.ts'
import { KNOB_OPTIONS, ValueEditor } from '../../widgets/gestures/value-editor.ts'
import { percent } from '../../widgets/parts/css-values.ts'
import type { BandSetting } from '../desk/eq-curve.ts'
import { affectsSound, bandAddress, type EqBand, FREQUENCY_AXIS, responsePath } from '../desk/eq-curve.ts'
import type { OwnerProps } from '../desk/strip-parts.tsx'
import type { AddressValues } from '../desk-state.ts'
import { useDesk } from '../desk-state.ts'
import { useGesture } from '../use-parameter.ts'
import type { EnableSwitch } from './section.tsx'
import { writeAndEnable } from './section.tsx'
import { Spectrum } from './spectrum.tsx'

const RANGE_DB = 26
const LINES_HZ = [50, 100, 200, 500, 1000, 2000, 5000, 10_000]
const LINES_DB = [18, 12, 6, 0, -6, -12, -18]
/** Where the high-pass handle is drawn: below band 1's handle, which starts at nearly the same frequency. */
const HIGH_PASS_HANDLE_DB = -15
const SECOND_FINGER_PX = 240
/** Up and Down set a band's gain. These keys set its frequency or Q, by acting as Up or Down on that setting. */
const FREQUENCY_AND_Q_KEYS: Readonly<Record<string, readonly [setting: BandSetting, key: string]>> = {
  ArrowLeft: ['freq', 'ArrowDown'],
  ArrowRight: ['freq', 'ArrowUp'],
  '+': ['q', 'ArrowUp'],
  '=': ['q', 'ArrowUp'],
  '-': ['q', 'ArrowDown'],
}

const leftOf = (hz: number): string => percent(FREQUENCY_AXIS.toPosition(hz))
const topOf = (db: number): string => percent(0.5 - db / RANGE_DB / 2)

/** The SVG line from the high-pass filter's −3 dB point down to its handle. */
function highPassLine(hz: number): string {
  return `M${100 * FREQUENCY_AXIS.toPosition(hz)} ${50 + (50 * 3) / RANGE_DB}V${50 - (50 * HIGH_PASS_HANDLE_DB) / RANGE_DB}`
}

function Grid(): JSX.Element {
  return (
    <div class="plot-grid" aria-hidden="true">
      {LINES_HZ.map((hz) => (
        <i key={hz} style={{ left: leftOf(hz) }} data-text={hz < 1000 ? hz : `${hz / 1000}k`} />
      ))}
      {LINES_DB.map((db) => (
        <b
          key={db}
          style={{ top: topOf(db) }}
          data-text={Math.abs(db) === 12 ? formatSigned(db, 0) : undefined}
        />
      ))}
    </div>
  )
}

export function bandSwitch(owner: StripPath, { path }: EqBand): EnableSwitch {
  return path === 'hp' ? [addressIn(owner, 'hp/on'), true] : [addressIn(owner, 'eq/bypass'), false]
}

export interface EqGraphProps extends OwnerProps<StripPath> {
  bands: readonly EqBand[]
  /** The index of the band whose settings are shown. */
  selectedBand: number
  onSelectBand(index: number): void
}

/** The curve over the spectrum, with a handle for each band. */
export function EqGraph({ owner, name, bands, selectedBand, onSelectBand }: EqGraphProps): JSX.Element {
  const state = useDesk()
  const gesture = useGesture()
  const control = useControl(gesture.grabProps)
  const addressAt = (index: number, setting: BandSetting): Address =>
    bandAddress(owner, bands[index]!, setting)
  const write = (index: number, values: AddressValues): void =>
    writeAndEnable(state, values, bandSwitch(owner, bands[index]!), gesture)
  const isHighPass = (index: number): boolean => bands[index]!.path === 'hp'

  function editor(index: number, setting: BandSetting = isHighPass(index) ? 'freq' : 'gain'): ValueEditor {
    const address = addressAt(index, setting)
    const { quantity } = parseAddress(address)!.descriptor as NumberDescriptor
    const label = `${name} ${isHighPass(index) ? 'high-pass corner' : `EQ band ${index}`}`
    const onChange = (value: number): void => write(index, { [address]: value })
    const binding = (): ValueEditor['binding'] => ({
      label,
      quantity,
      value: state.read(address) as number,
      onChange,
    })
    return new ValueEditor(address, control.grabTracker, binding, KNOB_OPTIONS)
  }

  function drag(index: number): Drag {
    const { width, height } = control.root.current!.getBoundingClientRect()
    let position = FREQUENCY_AXIS.toPosition(bands[index]!.frequencyHz)
    let { gainDb } = bands[index]!
    return {
      move({ rightPx, upPx, fine }): void {
        position += (rightPx / width) * (fine ? FINE_RATIO : 1)
        gainDb += (upPx / height) * 2 * RANGE_DB * (fine ? FINE_RATIO : 1)
        write(index, {
          [addressAt(index, 'freq')]: Number(FREQUENCY_AXIS.fromPosition(position).toPrecision(3)),
          ...(!isHighPass(index) && { [addressAt(index, 'gain')]: Number(gainDb.toFixed(1)) }),
        })
      },
      end: control.grabTracker.grab(),
    }
  }

  function reset(index: number): undefined {
    const addresses = isHighPass(index)
      ? [addressIn(owner, 'hp/freq'), addressIn(owner, 'hp/on')]
      : (['gain', 'freq', 'q'] as const).map((each) => addressAt(index, each))
    const release = control.grabTracker.grab()
    gesture.write(Object.fromEntries(addresses.map((each) => [each, parseAddress(each)!.descriptor.default])))
    release()
  }

  function handleBandKey(index: number, event: KeyboardEvent): boolean {
    // Handled here, or the console's Delete shortcut would remove the strip.
    if (/^(Delete|Backspace)$/.test(event.key)) return reset(index) ?? true
    const [setting, key] = FREQUENCY_AND_Q_KEYS[event.key] ?? []
    if (!setting || isHighPass(index) || isShortcut(event)) return false
    return editor(index, setting).keyDown(
      new KeyboardEvent('keydown', { key, shiftKey: setting !== 'q' && event.shiftKey }),
    )
  }

  useGestures(control.root, {
    secondFingerPx: SECOND_FINGER_PX,
    press: ({ part, index, finger }) => part && finger === 0 && control.focus(editor(index)),
    drag: ({ part, index, button, finger }) =>
      part && button === 'left' && finger === 0 ? drag(index) : undefined,
    click: (press) => press.part && control.click(editor(press.index), press),
    doubleClick: ({ part, index }) => (part ? reset(index) : undefined),
    wheel(wheelEvent) {
      const index = wheelEvent.part ? wheelEvent.index : selectedBand
      if (isHighPass(index)) return false
      onSelectBand(index)
      // A trackpad's pinch comes as Ctrl-wheel, and spreading the fingers widens the band.
      return editor(index, 'q').wheel({
        ...wheelEvent,
        ctrl: false,
        notches: wheelEvent.notches * (wheelEvent.ctrl ? -4 : 1),
      })
    },
    twist() {
      if (isHighPass(selectedBand)) return undefined
      const q = editor(selectedBand, 'q')
      const slide = q.slide()
      const { min, max } = q.binding.quantity.scale
      return {
        pinch: (ratio) => slide.move(-Math.log(ratio) / Math.log(max / min)),
        end: slide.end,
      }
    },
  })

  function valueText(index: number): string {
    const text = (setting: BandSetting): string => {
      const { quantity, value } = editor(index, setting).binding
      return quantity.format(value)
    }
    const all = isHighPass(index) ? text('freq') : `${text('gain')} at ${text('freq')}, Q ${text('q')}`
    return bands[index]!.on ? all : `${all}, off`
  }

  const plot = { sampleRate: state.client.outline.peek().sampleRate, rangeDb: RANGE_DB, points: 200 }
  const active = bands.filter((band) => band.on && affectsSound(band))
  const bypassed = bands.filter((band) => !band.on && band.gainDb !== 0)
  const selectedResponse = active.filter((band) => band === bands[selectedBand])
  return (
    <div ref={control.root} class="gw-widget display eq-graph">
      <Grid />
      <Spectrum owner={owner} />
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
        <path class="selected-band" d={responsePath(selectedResponse, plot)} />
        {bands[0]!.on && <path class="bypassed" d={highPassLine(bands[0]!.frequencyHz)} />}
        {bypassed.length > 0 && <path class="bypassed" d={responsePath(bypassed, plot)} />}
        <path class="response" d={responsePath(active, plot)} />
      </svg>
      {bands.map((band, index) => (
        <div
          key={band.path}
          class="eq-handle"
          style={{
            left: leftOf(band.frequencyHz),
            top: topOf(isHighPass(index) ? HIGH_PASS_HANDLE_DB : band.gainDb),
          }}
          data-part="band"
          data-index={index}
          data-selected={index === selectedBand || undefined}
          data-off={!band.on || undefined}
          {...control.slider(editor(index), (event) => handleBandKey(index, event))}
          {...{ 'aria-valuetext': valueText(index), onFocus: () => onSelectBand(index) }}
        >
          <span aria-hidden="true">{index || 'H'}</span>
        </div>
      ))}
      {control.entry}
    </div>
  )
}
