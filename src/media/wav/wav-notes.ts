// Reads a WAV file's metadata: the BWF time stamp and iXML's track names.

import { viewOf } from '../byte-source.ts'
import type { FileNotes } from '../pcm-layout.ts'

/** EBU Tech 3285: the time reference follows the description, the originator, a reference, a date and a time. */
const TIME_REFERENCE_AT = 338
export const BEXT_BYTES = TIME_REFERENCE_AT + 8
export const MAX_IXML_BYTES = 256 * 1024
const MAX_NAME_LENGTH = 200
/** A recorder's clock may run on past midnight, but not for days. */
const MAX_STAMP_SECONDS = 48 * 3600
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }

export function readStamp(bext: Uint8Array, sampleRate: number): FileNotes {
  if (bext.length < BEXT_BYTES) return {}
  const stampSeconds = Number(viewOf(bext).getBigUint64(TIME_REFERENCE_AT, true)) / sampleRate
  return stampSeconds <= MAX_STAMP_SECONDS ? { stampSeconds } : {}
}

/** Finds an element's text by string search. Workers and Node have no XML parser, and recorders write malformed XML. */
function contentOf(xml: string, tag: string): string {
  const start = xml.indexOf(`<${tag}>`)
  const end = xml.indexOf(`</${tag}>`, start)
  return start < 0 || end < 0 ? '' : xml.slice(start + tag.length + 2, end).trim()
}

function plainText(xml: string): string {
  if (xml.startsWith('<![CDATA[') && xml.endsWith(']]>')) return xml.slice(9, -3)
  return xml.replace(/&(#x[\da-f]{1,6}|#\d{1,7}|amp|lt|gt|quot|apos);/gi, (entity, name: string) => {
    const code = Number(name.replace('#', '0'))
    return code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES[name] ?? entity)
  })
}

/** iXML is UTF-8, but older recorders write Latin-1. */
function textOf(ixml: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(ixml, { stream: true })
  } catch {
    return new TextDecoder('latin1').decode(ixml)
  }
}

export function readTrackNames(ixml: Uint8Array, channels: number): FileNotes {
  const trackNames = new Array<string>(channels).fill('')
  const tracks = contentOf(textOf(ixml), 'TRACK_LIST').split('<TRACK>').slice(1)
  for (const [order, track] of tracks.entries()) {
    // CHANNEL_INDEX is the recorder's input number. INTERLEAVE_INDEX is the channel's position in the file.
    const channel = (Number(contentOf(track, 'INTERLEAVE_INDEX')) || order + 1) - 1
    const name = plainText(contentOf(track, 'NAME')).replace(/\p{Cc}+/gu, ' ')
    if (channel in trackNames) trackNames[channel] = [...name.trim()].slice(0, MAX_NAME_LENGTH).join('')
  }
  return trackNames.some(Boolean) ? { trackNames } : {}
}
