import panel from './panel.css?inline'

/** The CSS of panels, to adopt beside `widgetStyles`. */
export const panelStyles: string = panel
