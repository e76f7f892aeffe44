export type PaneName = 'channel' | 'stage' | 'scenes' | 'inputs' | 'pads' | 'knobs' | 'panel'

export type View = 'timeline' | PaneName
