export const MIX_RATES: readonly number[] = [44100, 48000, 88200, 96000]
export const DEFAULT_RATE = 48000
export const MAX_CHANNELS = 512
export const MAX_SECONDS = 24 * 3600
export const MAX_BUSES = 32
