export const LAYOUT_NAMES = ['stereo', '5.1', '7.1', '5.1.2', '5.1.4', '7.1.4', '22.2'] as const

export type LayoutName = (typeof LAYOUT_NAMES)[number]

export interface Speaker {
  /** As in BS.2051, such as `M+030` or `LFE1`. */
  readonly name: string
  /** For people, such as `Ls`. */
  readonly label: string
  /** Positive is left. */
  readonly azimuthDeg: number
  readonly elevationDeg: number
  readonly lfe: boolean
}

export interface Layout {
  readonly name: LayoutName
  /** In the order of a WAV file's channels, which is also the order of the engine's outputs. */
  readonly speakers: readonly Speaker[]
  /**
   * The WAVE_FORMAT_EXTENSIBLE mask. It is 0 for 22.2, which the mask cannot describe, and which uses BS.2051's order.
   */
  readonly channelMask: number
}

const ELEVATIONS: Record<string, number> = { B: -30, M: 0, U: 30, T: 90 }

function layout(name: LayoutName, channelMask: number, list: string): Layout {
  const speakers = list.split(' ').map((entry): Speaker => {
    const [label, name] = entry.split('=') as [string, string]
    const lfe = name.startsWith('LFE')
    return {
      name,
      label,
      lfe,
      azimuthDeg: lfe ? 0 : Number(name.slice(1)),
      elevationDeg: ELEVATIONS[name[0]!] ?? 0,
    }
  })
  return { name, speakers, channelMask }
}

const FRONT = 'L=M+030 R=M-030 C=M+000 LFE=LFE1'
const FIVE = `${FRONT} Ls=M+110 Rs=M-110`
const SEVEN = `${FRONT} Lb=M+135 Rb=M-135 Ls=M+090 Rs=M-090`

export const LAYOUTS: Readonly<Record<LayoutName, Layout>> = {
  stereo: layout('stereo', 0x3, 'L=M+030 R=M-030'),
  '5.1': layout('5.1', 0x3f, FIVE),
  '7.1': layout('7.1', 0x63f, SEVEN),
  '5.1.2': layout('5.1.2', 0x503f, `${FIVE} Ltf=U+030 Rtf=U-030`),
  '5.1.4': layout('5.1.4', 0x2d03f, `${FIVE} Ltf=U+030 Rtf=U-030 Ltb=U+110 Rtb=U-110`),
  '7.1.4': layout('7.1.4', 0x2d63f, `${SEVEN} Ltf=U+045 Rtf=U-045 Ltb=U+135 Rtb=U-135`),
  '22.2': layout(
    '22.2',
    0,
    'Lw=M+060 Rw=M-060 C=M+000 LFE=LFE1 Lb=M+135 Rb=M-135 L=M+030 R=M-030 Cb=M+180 LFE2=LFE2 Ls=M+090 Rs=M-090 ' +
      'Ltf=U+045 Rtf=U-045 Ctf=U+000 Top=T+000 Ltb=U+135 Rtb=U-135 Lts=U+090 Rts=U-090 Ctb=U+180 Clo=B+000 Llo=B+045 Rlo=B-045',
  ),
}

export const MAX_SPEAKERS = 24

/** The virtual speakers that a mix is heard through on headphones. */
export function binauralLayout(name: LayoutName): LayoutName {
  return name === '22.2' ? name : '7.1.4'
}

/** BS.1770's weight for each speaker's power. */
export function loudnessWeights({
  speakers,
}: {
  readonly speakers: readonly Omit<Speaker, 'name'>[]
}): number[] {
  return speakers.map(({ lfe, azimuthDeg, elevationDeg }) => {
    const atSide = Math.abs(elevationDeg) < 30 && Math.abs(azimuthDeg) >= 60 && Math.abs(azimuthDeg) <= 120
    return lfe ? 0 : atSide ? 1.41 : 1
  })
}
