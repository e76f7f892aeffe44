import { viewOf } from '../byte-source.ts'
import { type SpeakerOrder, speakersNamed, speakersOfMask } from '../inspect/speaker-order.ts'

// Core Audio's AudioChannelLayout, which is CAF's and QuickTime's `chan` and AIFF's `CHAN`.
const BY_DESCRIPTIONS = 0
const BY_BITMAP = 1
const HEADER_BYTES = 12
const DESCRIPTION_BYTES = 20
export const MAX_LAYOUT_BYTES = HEADER_BYTES + 64 * DESCRIPTION_BYTES

/** Keyed by the upper 16 bits of the layout tag. */
const LAYOUTS: Readonly<Record<number, string>> = {
  108: 'L R Lb Rb',
  113: 'L R C',
  114: 'C L R',
  115: 'L R C Cb',
  116: 'C L R Cb',
  117: 'L R C Lb Rb',
  118: 'L R Lb Rb C',
  119: 'L C R Lb Rb',
  120: 'C L R Lb Rb',
  121: 'L R C LFE Lb Rb',
  122: 'L R Lb Rb C LFE',
  123: 'L C R Lb Rb LFE',
  124: 'C L R Lb Rb LFE',
  125: 'L R C LFE Lb Rb Cb',
  126: 'L R C LFE Lb Rb Lc Rc',
  127: 'C Lc Rc L R Lb Rb LFE',
  128: 'L R C LFE Ls Rs Lb Rb',
  129: 'L R Lb Rb C LFE Lc Rc',
  131: 'L R Cb',
  132: 'L R Lb Rb',
  133: 'L R LFE',
  142: 'C L R Lb Rb Cb LFE',
}
const LAST_LABEL_IN_WAV_ORDER = 18
const [LEFT_SURROUND, REAR_LEFT] = [5, 33]

function speakersOfLabels(labels: readonly number[]): SpeakerOrder {
  // A label is WAV's mask bit plus 1. If there is also a rear pair, though, the surround pair means the side speakers.
  const hasRear = labels.includes(REAR_LEFT)
  const speakers = labels.map((label) => {
    if (label === REAR_LEFT || label === REAR_LEFT + 1) return label - 29
    if (hasRear && (label === LEFT_SURROUND || label === LEFT_SURROUND + 1)) return label + 4
    return label <= LAST_LABEL_IN_WAV_ORDER ? label - 1 : -1
  })
  return speakers.includes(-1) ? [] : speakers
}

export function readChannelLayout(layout: Uint8Array): SpeakerOrder {
  if (layout.length < HEADER_BYTES) return []
  const view = viewOf(layout)
  const tag = view.getUint16(0)
  if (tag === BY_BITMAP) return speakersOfMask(view.getUint32(4))
  if (tag !== BY_DESCRIPTIONS) return speakersNamed(LAYOUTS[tag])
  const length = Math.min(view.getUint32(8), Math.floor((layout.length - HEADER_BYTES) / DESCRIPTION_BYTES))
  return speakersOfLabels(
    Array.from({ length }, (_, i) => view.getUint32(HEADER_BYTES + i * DESCRIPTION_BYTES)),
  )
}
