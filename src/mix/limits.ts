export const MIX_RATES: readonly number[] = [44100, 48000, 88200, 96000]
export const DEFAULT_RATE = 48000
export const MAX_CHANNELS = 512
export const MAX_SECONDS = 24 * 3600
export const MAX_MIX_FILE_BYTES = 64_000_000
export const MAX_BUSES = 32
/** Channels of an input device. */
export const MAX_INPUTS = 32
/** A pad's sample is held in memory, so that it starts at once. */
export const MAX_PAD_SECONDS = 30
export const MAX_PADS = 32
export const MAX_PAD_VOICES = 32
/**
 * The objects and lists in a mix file, which are nearly all automation points. A saved mix file takes at least 38 bytes
 * for a point, so none that fits `MAX_MIX_FILE_BYTES` has this many.
 */
export const MAX_ENTRIES = 2_000_000
export const MAX_CLIPS = 100_000
/** For each of the lists that have no smaller limit, such as the markers. */
export const MAX_LIST_ITEMS = 10_000
/** Eight for each channel. A packet holds audio for every clip that plays in it. */
export const MAX_CLIPS_AT_ONCE = 4096
