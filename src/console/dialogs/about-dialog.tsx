import type { JSX } from 'preact'
import { Dialog } from './dialog.tsx'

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
      <p>Gangway is free software under the MIT licence. Its NOTICE file lists the libraries that it uses.</p>
    </Dialog>
  )
}
