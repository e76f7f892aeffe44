import button from './button/button.css?inline'
import fader from './fader/fader.css?inline'
import gca from './gca/gca.css?inline'
import typedEntry from './gestures/typed-entry.css?inline'
import knob from './knob/knob.css?inline'
import ltp from './ltp/ltp.css?inline'
import meter from './meter/meter.css?inline'
import travel from './parts/travel.css?inline'
import readout from './readout/readout.css?inline'
import theme from './theme.css?inline'

/** The CSS of all the widgets, to adopt into a document or a shadow root. */
export const widgetStyles: string = [
  theme,
  typedEntry,
  travel,
  knob,
  fader,
  ltp,
  gca,
  meter,
  button,
  readout,
].join('\n')
