import { widgetStyles } from '../widgets/index.ts'
import base from './console.css?inline'
import desk from './desk/desk.css?inline'
import stripTop from './desk/strip-top.css?inline'
import dialogs from './dialogs/dialogs.css?inline'
import notices from './notices.css?inline'
import parts from './parts/parts.css?inline'
import timelineRows from './timeline/rows.css?inline'
import timeline from './timeline/timeline.css?inline'
import timelineTools from './timeline/tools.css?inline'
import topBar from './top-bar/top-bar.css?inline'
import workspace from './workspace/workspace.css?inline'

export const consoleStyles: string = [
  widgetStyles,
  workspace,
  base,
  parts,
  notices,
  topBar,
  timeline,
  timelineRows,
  timelineTools,
  desk,
  stripTop,
  dialogs,
].join('\n')
