import { reasonOf } from '../../mixer/problems.ts'

export type MidiNavigator = Partial<Pick<Navigator, 'requestMIDIAccess' | 'permissions'>>

/** Whether MIDI access can be requested without a permission prompt. */
export async function isGranted(browser: MidiNavigator, sysex: boolean): Promise<boolean> {
  try {
    const status = await browser.permissions?.query({ name: 'midi', sysex } as PermissionDescriptor)
    return status?.state === 'granted'
  } catch {
    return false
  }
}

/** Resolves to the MIDI access, or to a message that tells the user why it failed and what to do. */
export async function requestAccess(browser: MidiNavigator, sysex: boolean): Promise<MIDIAccess | string> {
  if (!browser.requestMIDIAccess) {
    return globalThis.isSecureContext === false
      ? 'Browsers offer MIDI only over HTTPS or on localhost. Open this page at such an address.'
      : 'This browser has no Web MIDI. Chrome, Edge and Firefox on a computer have it.'
  }
  try {
    return await browser.requestMIDIAccess({ sysex })
  } catch (error) {
    return error instanceof DOMException && /^(NotAllowed|Security)Error$/.test(error.name)
      ? 'The browser refused MIDI. Connect a controller, allow MIDI in this site’s settings, and try again.'
      : `The system’s MIDI could not be opened: ${reasonOf(error)}`
  }
}
