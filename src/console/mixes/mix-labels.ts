import { UNTITLED } from '../../mixer/saving/autosave.ts'
import type { SavedMix } from '../../mixer/saving/storage-schema.ts'

const NAMES_SHOWN = 3

export function titleOf({ mix }: SavedMix): string {
  return mix.name || UNTITLED
}

/** The first few channel names, which tell untitled mixes apart. */
export function channelsText({ mix: { channels = [] } }: SavedMix): string {
  const names = channels.slice(0, NAMES_SHOWN).map(({ id, name }) => name || id)
  const more = channels.length - names.length
  return `${names.join(', ')}${more ? ` and ${more} more` : ''}` || 'No channels'
}

export function timeText({ savedAt }: SavedMix): string {
  return new Date(savedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })
}

export function bytesText(bytes: number): string {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(2)} GB`
}
