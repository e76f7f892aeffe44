import { type ByteSource, textAt } from '../byte-source.ts'

/** Enough for five packets of an MPEG transport stream, which has no other signature. */
const HEAD_BYTES = 800
const ID3_HEADER_BYTES = 10
const MAX_ID3_TAGS = 8

// Matched against the first bytes as text. The kinds that we cannot read are here so that errors can name them.
const SIGNATURES = [
  ['WAV', /^(RIFF|RF64|BW64).{4}WAVE/s],
  ['FLAC', /^fLaC/],
  ['Ogg', /^OggS/],
  // QuickTime files may start with any box.
  ['MP4', /^.{4}(ftyp|moov|mdat|wide)/s],
  ['raw AAC', /^\xff[\xf0\xf1\xf8\xf9]/],
  ['MP3', /^\xff[\xe2-\xe7\xf2-\xf7\xfa-\xfd]/],
  ['AIFF', /^FORM.{4}AIF[FC]/s],
  ['CAF', /^caff/],
  ['big-endian WAV (RIFX)', /^RIFX/],
  ['Wave64', /^riff\.\x91/],
  ['Matroska', /^.E\xdf\xa3/s],
  ['AVI', /^RIFF.{4}AVI /s],
  ['Windows Media', /^0&\xb2u/],
  ['WavPack', /^wvpk/],
  ['AMR', /^#!AMR/],
  ['SILK', /^.?#!SILK/s],
  ['QCP', /^RIFF.{4}QLCM/s],
  ['DSS', /^[^ -~]ds[s2]/],
  ['AC-3', /^\vw.{3}[ -GP-\x87]/s],
  ['DTS', /^\x7f\xfe\x80/],
  ["Monkey's Audio", /^MAC .[^ -~]/s],
  ['TTA', /^TTA1[^ -~]/],
  ['TAK', /^tBaK/],
  ['Shorten', /^ajkg/],
  ['Musepack', /^(MPCK|MP\+[^\n -~])/],
  ['DSD', /^(DSD .\0|FRM8)/s],
  ['Sun AU', /^\.snd\0/],
  ['Creative Voice', /^Creative Voice File/],
  ['NIST SPHERE', /^NIST_1A/],
  ['Sony OMA', /^(ea3|EA3)[^\n -~]/],
  ['RealMedia', /^\.(RMF|ra\xfd)/],
  ['Flash Video', /^FLV[^\n -~]/],
  ['MXF', /^..\+4[^ -~]{4}\r/s],
  ['MPEG video', /^\0\0[^\0 -\xff]\xba/],
  ['MPEG transport stream', /^(G.{187}){4}G|^(.{4}G.{187}){4}/s],
  ['MIDI', /^MThd/],
  ['ZIP', /^PK[^ -~]{2}/],
] as const

export type FileKind = (typeof SIGNATURES)[number][0]

/** The position after any ID3v2 tags at `from`. */
export async function skipId3Tags(bytes: ByteSource, from = 0): Promise<number> {
  let start = from
  for (let count = 0; count < MAX_ID3_TAGS; count++) {
    const header = await bytes.read(start, start + ID3_HEADER_BYTES)
    if (header.length < ID3_HEADER_BYTES || textAt(header, 0, 3) !== 'ID3') break
    const footerBytes = header[5]! & 0x10 ? ID3_HEADER_BYTES : 0
    start += ID3_HEADER_BYTES + header.subarray(6).reduce((size, byte) => size * 128 + byte, 0) + footerBytes
  }
  return start
}

/** Identifies a file's format from its content, ignoring its name. */
export async function identify(bytes: ByteSource): Promise<FileKind | undefined> {
  if (bytes.size === 0) throw new Error('The file is empty.')
  const start = await skipId3Tags(bytes)
  const head = textAt(
    await bytes.read(start, Math.max(start, Math.min(bytes.size, start + HEAD_BYTES))),
    0,
    HEAD_BYTES,
  )
  return SIGNATURES.find(([, signature]) => signature.test(head))?.[0] ?? (start > 0 ? 'MP3' : undefined)
}

/** Like `identify`, but from the first bytes alone. It never throws. */
export function identifyHead(head: Uint8Array): Promise<FileKind | undefined> {
  const read: ByteSource['read'] = async (start, end) => head.subarray(start, end)
  return identify({ size: head.length, read }).catch(() => undefined)
}

/** The first sentence of an error about a file that is of the wrong kind. */
export function describeKind(kind: FileKind | undefined): string {
  return kind ? `The file is in ${kind} format.` : 'The file is not in a known audio format.'
}
