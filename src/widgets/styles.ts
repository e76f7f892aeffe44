import button from './button/button.css?inline'
import cmdp from './cmdp/cmdp.css?inline'
import fader from './fader/fader.css?inline'
import gca from './gca/gca.css?inline'
import typedEntry from './gestures/typed-entry.css?inline'
import knob from './knob/knob.css?inline'
import ltp from './ltp/ltp.css?inline'
import mdp from './mdp/mdp.css?inline'
import meter from './meter/meter.css?inline'
import { paletteStyles } from './palette.ts'
import panner from './panner/panner.css?inline'
import linearControl from './parts/linear-control.css?inline'
import readout from './readout/readout.css?inline'
import selector from './selector/selector.css?inline'
import superKnob from './super-knob/super-knob.css?inline'
import theme from './theme.css?inline'

/** The CSS of all the widgets, to adopt into a document or a shadow root. */
export const widgetStyles: string = [
  paletteStyles,
  theme,
  typedEntry,
  linearControl,
  knob,
  fader,
  ltp,
  gca,
  meter,
  button,
  readout,
  selector,
  superKnob,
  panner,
  mdp,
  cmdp,
].join('\n')
