export type { ButtonBehaviour } from '../mix/scales/button-behaviours.ts'
export { describeQuantity, type QuantityDescription } from '../mix/scales/description.ts'
export { type Link, type LinkType, linkPosition, linkValue } from '../mix/scales/links.ts'
export { decibels, faderLevel, panPosition, plainQuantity, type Quantity } from '../mix/scales/quantity.ts'
export { linearScale, powerScale, type Scale } from '../mix/scales/scale.ts'
export { integerScale, stepScale } from '../mix/scales/steps.ts'
export { audioTaperScale, logScale, splitScale } from '../mix/scales/tapers.ts'
export { Button, type ButtonProps } from './button/button.tsx'
export {
  Cmdp,
  type CmdpChange,
  type CmdpGroup,
  type CmdpGroupChange,
  type CmdpPlace,
  type CmdpProps,
  type CmdpSource,
  cmdpSilenced,
} from './cmdp/cmdp.tsx'
export { Fader, type FaderProps } from './fader/fader.tsx'
export { createGang, type Gang, gangChildren, moveGang, moveGangChild } from './gca/gang.ts'
export { Gca, type GcaProps, type GcaView } from './gca/gca.tsx'
export { GESTURES } from './gesture-sheet.ts'
export type { ControlProps } from './gestures/use-control.tsx'
export { Knob, type KnobProps } from './knob/knob.tsx'
export { Ltp, type LtpProps } from './ltp/ltp.tsx'
export { Mdp, type MdpChange, type MdpProps, type MdpSource } from './mdp/mdp.tsx'
export { type MdpTrack, mdpCap, mdpCentre, type PlaneBounds } from './mdp/mdp-geometry.ts'
export { MeterBridge } from './meter/frame-loop.tsx'
export { Meter, type MeterProps } from './meter/meter.tsx'
export { Readout } from './readout/readout.tsx'
export { Selector, type SelectorProps } from './selector/selector.tsx'
export { widgetStyles } from './styles.ts'
export { SuperKnob, type SuperKnobProps, type SuperKnobTarget } from './super-knob/super-knob.tsx'
