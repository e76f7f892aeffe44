import type { JSX } from 'preact'
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import { useLatest } from '../widgets/gestures/use-gestures.ts'
import { GESTURES, MeterBridge } from '../widgets/index.ts'
import type { Chapter } from './chapter.ts'
import { ExhibitCard } from './exhibit-card.tsx'
import { fader, gca, ltp, meter } from './exhibits/linear.ts'
import { buttons, knob, scales, selector, superKnob } from './exhibits/rotary.ts'
import { cmdp, mdp } from './exhibits/spatial.ts'
import { testSignal } from './test-signal.ts'

const CHAPTERS: readonly Chapter[] = [
  ltp,
  gca,
  mdp,
  cmdp,
  fader,
  meter,
  knob,
  selector,
  buttons,
  scales,
  superKnob,
]
const HALF_MOON = 'M8 1a7 7 0 1 0 0 14A7 7 0 0 0 8 1Zm0 1.5a5.5 5.5 0 0 1 0 11Z'
const PAUSE = 'M3.5 2.5h3v11h-3Zm6 0h3v11h-3Z'
const PLAY = 'M4 2l10 6-10 6Z'

function IconButton({ label, icon, onClick }: { label: string; icon: string; onClick(): void }): JSX.Element {
  return (
    <button type="button" aria-label={label} title={label} onClick={onClick}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={icon} />
      </svg>
    </button>
  )
}

function Gestures({ of }: { of: string }): JSX.Element {
  return (
    <dl class="gestures">
      {GESTURES.find(({ control }) => control === of)?.rows.map(([gesture, does]) => (
        <div key={gesture}>
          <dt>{does}</dt>
          <dd>{gesture}</dd>
        </div>
      ))}
    </dl>
  )
}

function Contents(): JSX.Element {
  const [current, setCurrent] = useState<string>()
  const list = useRef<HTMLElement>(null)
  useLayoutEffect(() => {
    // The chapter being read is the one that crosses a line a third of the way down.
    const observer = new IntersectionObserver(
      (entries) => setCurrent((id) => entries.findLast((entry) => entry.isIntersecting)?.target.id ?? id),
      { rootMargin: '-33% 0px -67%' },
    )
    for (const { id } of CHAPTERS) observer.observe(document.getElementById(id)!)
    return () => observer.disconnect()
  }, [])
  // On a phone the list scrolls sideways.
  useLayoutEffect(() => {
    const link = list.current!.querySelector<HTMLElement>('[aria-current]')
    if (link) list.current!.scrollLeft = link.offsetLeft + (link.offsetWidth - list.current!.offsetWidth) / 2
  }, [current])
  return (
    <nav ref={list} class="contents" aria-label="Contents">
      {CHAPTERS.map(({ id, title }) => (
        <a key={id} href={`#${id}`} aria-current={id === current ? 'location' : undefined}>
          {title}
        </a>
      ))}
    </nav>
  )
}

/** The gallery page: every control, live, with its gestures and its JSON. */
export function Gallery(): JSX.Element {
  const [light, setLight] = useState(() => matchMedia('(prefers-color-scheme: light)').matches)
  const [running, setRunning] = useState(() => !matchMedia('(prefers-reduced-motion: reduce)').matches)
  const isRunning = useLatest(running)
  const link = useMemo(() => testSignal(isRunning), [])
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = light ? 'light' : 'dark'
  }, [light])

  return (
    <MeterBridge>
      <header class="bar">
        <strong>
          Gangway <span>Controls</span>
        </strong>
        <IconButton
          label={running ? 'Stop the meters’ signal' : 'Start the meters’ signal'}
          icon={running ? PAUSE : PLAY}
          onClick={() => setRunning(!running)}
        />
        <IconButton
          label={light ? 'Dark theme' : 'Light theme'}
          icon={HALF_MOON}
          onClick={() => setLight(!light)}
        />
        <a href="./">Open the mixer</a>
      </header>
      <div class="page">
        <Contents />
        <main>
          <h1>Every control, live</h1>
          <p class="lead">
            Play with a control, then edit the JSON beside it. The same JSON builds a panel in the mixer, or
            in your own page with <code>{'<gangway-panel>'}</code>. All of them answer to these:
          </p>
          <Gestures of="Every control" />
          {CHAPTERS.map(({ id, title, fullName, summary, gestures, exhibits }) => (
            <section key={id} id={id} class="chapter">
              <h2>
                {title} {fullName && <span>{fullName}</span>}
              </h2>
              <p>{summary}</p>
              {gestures && <Gestures of={gestures} />}
              {exhibits.map((exhibit) => (
                <ExhibitCard key={exhibit.title} exhibit={exhibit} link={link} />
              ))}
            </section>
          ))}
        </main>
      </div>
      <footer class="credit">
        The LTP, GCA, MDP and CMDP are Anthony Kuzub’s concepts, used under his Open Concept License.
      </footer>
    </MeterBridge>
  )
}
