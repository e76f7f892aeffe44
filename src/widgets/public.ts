// `gangway-mixer/widgets`. What is here is fixed for good; index.ts has the rest, for this package alone.
export { describeQuantity, type QuantityDescription } from '../mix/scales/description.ts'
export { faderLevel, panPosition, type Quantity } from '../mix/scales/quantity.ts'
export { Button, type ButtonProps } from './button/button.tsx'
export {
  Cmdp,
  type CmdpChange,
  type CmdpGroup,
  type CmdpGroupChange,
  type CmdpProps,
  type CmdpSource,
  cmdpSilenced,
} from './cmdp/cmdp.tsx'
export { Fader, type FaderProps } from './fader/fader.tsx'
export { createGang, type Gang, gangChildren, moveGang, moveGangChild } from './gca/gang.ts'
export { Gca, type GcaProps } from './gca/gca.tsx'
export { Knob, type KnobProps } from './knob/knob.tsx'
export { Ltp, type LtpProps } from './ltp/ltp.tsx'
export { Mdp, type MdpChange, type MdpProps, type MdpSource } from './mdp/mdp.tsx'
export { MeterBridge } from './meter/frame-loop.tsx'
export { Meter, type MeterProps } from './meter/meter.tsx'
export { Selector, type SelectorProps } from './selector/selector.tsx'
export { widgetStyles } from './styles.ts'
export { SuperKnob, type SuperKnobProps, type SuperKnobTarget } from './super-knob/super-knob.tsx'
