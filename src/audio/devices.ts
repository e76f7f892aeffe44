import { allowCapture } from './audio-session.ts'

export interface Device {
  readonly id: string
  readonly label: string
}

export function canChooseDevice(): boolean {
  return 'setSinkId' in AudioContext.prototype && navigator.mediaDevices !== undefined
}

/**
 * Browsers list devices by name only for a page with microphone permission. `requestPermission` asks for it, and
 * records nothing.
 */
export async function listDevices(wanted: MediaDeviceKind, requestPermission: boolean): Promise<Device[]> {
  const refused = (cause: Error): never => {
    throw new Error(
      `The browser lists output devices only if this page has microphone permission (${cause.message}).`,
      { cause },
    )
  }
  if (requestPermission) allowCapture()
  const stream = requestPermission
    ? await navigator.mediaDevices.getUserMedia({ audio: true }).catch(refused)
    : undefined
  const devices = await navigator.mediaDevices.enumerateDevices()
  for (const track of stream?.getTracks() ?? []) track.stop()
  return devices
    .filter(({ kind, deviceId, label }) => kind === wanted && label && deviceId !== 'default')
    .map(({ deviceId, label }) => ({ id: deviceId, label }))
}
