import { type Control, type ControlType, kindOf } from '../../control/midi/mappings.ts'
import type { ButtonBehaviour } from '../../mix/scales/button-behaviours.ts'

export const TYPE_NAMES: Readonly<Record<ControlType, string>> = {
  cc: 'Knob or fader',
  cc14: '14-bit knob or fader',
  bend: 'Pitch bend',
  note: 'Button',
  'cc-button': 'Button',
  'twos-complement': 'Encoder, two’s complement',
  'sign-bit': 'Encoder, sign bit',
  'offset-64': 'Encoder, offset 64',
}

export const BEHAVIOUR_NAMES: Readonly<Record<ButtonBehaviour, string>> = {
  push: 'Push',
  toggle: 'Toggle',
  'power-window': 'Power window',
  latching: 'Latching',
}

/** Such as "CC 7, channel 1". */
export function describeControl({ type, channel, number }: Control): string {
  const what = { cc: `CC ${number}`, note: `Note ${number}`, bend: 'Pitch bend' }[kindOf(type)]
  return `${what}, channel ${channel}`
}
