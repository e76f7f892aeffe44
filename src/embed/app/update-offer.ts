import type { Mixer } from '../../mixer/mixer.ts'

/** Offers to reload for an update. The page never reloads by itself, and the offer is hidden during playback. */
export function offerUpdate(mixer: Mixer): void {
  const offer = document.querySelector<HTMLElement>('.update')!
  const [reload, later] = offer.querySelectorAll('button')
  function show(): void {
    offer.hidden = mixer.get('transport/playing') === true
  }
  const stop = mixer.subscribe('transport/playing', show)
  reload!.onclick = (): void => location.reload()
  later!.addEventListener('click', () => {
    stop()
    offer.hidden = true
    document.querySelector('gangway-mixer')!.focus({ preventScroll: true })
  })
  show()
}
