/** In the order of the bits of WAV's channel mask. `b` is back, `s` side and `t` top. */
const WAV_ORDER = 'L R C LFE Lb Rb Lc Rc Cb Ls Rs Top Ltf Ctf Rtf Ltb Ctb Rtb'.split(' ')

/**
 * For each channel, its speaker's bit number in WAV's channel mask. Empty if the channels have no speaker positions.
 */
export type SpeakerOrder = readonly number[]

export function speakersNamed(names: string | undefined): SpeakerOrder {
  return names?.split(' ').map((name) => WAV_ORDER.indexOf(name)) ?? []
}

export function speakersOfMask(channelMask: number): SpeakerOrder {
  return [...WAV_ORDER.keys()].filter((bit) => (channelMask >> bit) & 1)
}

/** Returns the channel mask, and the file's channel indices sorted into WAV's order. */
export function inWavOrder(
  speakers: SpeakerOrder,
  channels: number,
): { channelMask: number; order: number[] } {
  const order = Array.from({ length: channels }, (_, channel) => channel)
  if (speakers.length !== channels || new Set(speakers).size !== channels) return { channelMask: 0, order }
  return {
    channelMask: speakers.reduce((mask, bit) => mask | (1 << bit), 0),
    order: order.sort((a, b) => speakers[a]! - speakers[b]!),
  }
}
