import type { Mixer } from '../../mixer/mixer.ts'

/** Only a press reloads the page, and the offer is out of reach while the mix plays. */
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
