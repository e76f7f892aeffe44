function audioSession(): { type: string } | undefined {
  return (navigator as { audioSession?: { type: string } }).audioSession
}

/** An iPhone's silent switch mutes Web Audio unless the page says that it is a player. This holds for the whole page. */
export function playThroughSilentSwitch(): void {
  const session = audioSession()
  if (session) session.type = 'playback'
}

/** Safari refuses the microphone while the audio session type is `playback`. */
export function allowCapture(): void {
  const session = audioSession()
  if (session?.type === 'playback') session.type = 'play-and-record'
}
