import type { JSX } from 'preact'
import { Dialog } from './dialog.tsx'

/**
 * The build writes the file one folder above this chunk. With `new URL(…, import.meta.url)`, a host's bundler
 * copies it too.
 */
const LICENCES_URL = new URL(/* @vite-ignore */ '../licences.txt', import.meta.url).href

export function AboutDialog(): JSX.Element {
  return (
    <Dialog title="About Gangway">
      <p>A mixer that runs in your browser. Your audio stays on this device.</p>
      <p>
        The LTP (Linear Travelling Potentiometer), GCA (Ganged Controlled Array), MDP (Multi-Dimensional
        Panner) and CMDP (Circular Motion Displacement Potentiometer) are concepts by{' '}
        <strong>Anthony Kuzub</strong>, used under his Open Concept License. The meter follows the design of
        LMMS’s, and the scales Mixxx’s.
      </p>
      <p>
        Gangway is free software under the MIT licence. It includes libraries, a font and HRTF data by others:
        see the{' '}
        <a href={LICENCES_URL} target="_blank" rel="noopener">
          licences and credits
        </a>
        .
      </p>
    </Dialog>
  )
}
