// Refuses a mix that would take minutes to open or draw. These checks come before the slow work of reading it.

import { MAX_CLIPS, MAX_ENTRIES, MAX_LIST_ITEMS } from '../limits.ts'

function tooMany(limit: number, what: string): Error {
  return new Error(`This mix has more than ${limit.toLocaleString('en')} ${what}, which is the limit.`)
}

const tooManyEntries = (): Error => tooMany(MAX_ENTRIES, 'automation points and other entries')

/** Counts opening brackets, which takes milliseconds where parsing them would take seconds. */
export function checkTextSize(text: string): void {
  let entries = 0
  for (const bracket of '[{') {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1))
      if (++entries > MAX_ENTRIES) throw tooManyEntries()
  }
}

const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : [])
const totalLength = (lists: readonly unknown[]): number =>
  lists.reduce<number>((sum, list) => sum + listOf(list).length, 0)

/** `json` may have any shape. What is wrong with that is left for the schema to say. */
export function checkListSizes(json: unknown): void {
  const file = Object(json)
  const nested = (list: string, key: string): unknown[] => listOf(file[list]).map((item) => Object(item)[key])
  if (totalLength(Object.values(Object(file.automation))) > MAX_ENTRIES) throw tooManyEntries()
  if (totalLength(nested('channels', 'clips')) > MAX_CLIPS) throw tooMany(MAX_CLIPS, 'clips')
  const lists = {
    gangs: [file.gangs],
    scenes: [file.scenes],
    markers: [file.markers],
    'super knobs': [file.knobs],
    'super knob links': nested('knobs', 'links'),
    'MIDI mappings': [file.midi],
  }
  for (const [what, parts] of Object.entries(lists))
    if (totalLength(parts) > MAX_LIST_ITEMS) throw tooMany(MAX_LIST_ITEMS, what)
}
