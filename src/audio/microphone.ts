import { MAX_INPUTS } from '../mix/limits.ts'
import { allowCapture } from './audio-session.ts'

const REASONS: Readonly<Record<string, string>> = {
  NotAllowedError:
    'Permission to use the microphone was refused. Allow it in the browser’s settings for this site, and in the system’s, then open the input again.',
  NotFoundError: 'No input device was found. Connect one, then open the input again.',
  OverconstrainedError: 'The chosen input device is not connected. Connect it, or choose another.',
  NotReadableError: 'The input device could not be opened. Another program may be using it.',
}

/** Opens an input with all its channels, and with voice-call processing off. An empty id selects the default device. */
export async function openMicrophone(deviceId: string): Promise<MediaStream> {
  if (!navigator.mediaDevices) throw new Error('An input needs a secure page: HTTPS, or localhost.')
  const audio: MediaTrackConstraints = {
    deviceId: deviceId ? { exact: deviceId } : undefined,
    channelCount: { ideal: MAX_INPUTS },
    echoCancellation: false,
    noiseSuppression: false,
    autoGainControl: false,
  }
  allowCapture()
  return navigator.mediaDevices.getUserMedia({ audio }).catch((cause: Error) => {
    throw new Error(REASONS[cause.name] ?? `The input could not be opened (${cause.message}).`, { cause })
  })
}

/** The round-trip latency from rendering, through the speakers, to the input, as the browser reports it. */
export function roundTripSeconds(context: AudioContext, stream: MediaStream): number {
  const settings: MediaTrackSettings & { latency?: number } = stream.getAudioTracks()[0]!.getSettings()
  return (settings.latency ?? 0) + (context.baseLatency ?? 0) + (context.outputLatency ?? 0)
}
