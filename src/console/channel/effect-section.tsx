import type { JSX } from 'preact'
import { Switch } from '../desk/strip-parts.tsx'
import { ParameterSelect } from '../parts/parameter-select.tsx'
import { useValues } from '../use-parameter.ts'
import { Dial, Section, useOwner } from './section.tsx'

const EFFECTS = { none: 'None', reverb: 'Reverb', delay: 'Delay' }
const CAPTIONS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  reverb: { decay: 'Decay', size: 'Size', predelay: 'Pre-delay', damping: 'Damping', mix: 'Mix' },
  delay: { time: 'Time', feedback: 'Feedback', damping: 'Damping', mix: 'Mix' },
}

export function EffectSection({ name }: { name: string }): JSX.Element {
  const owner = useOwner()
  const [effect = 'none'] = useValues<string>([`${owner}/effect`])
  return (
    <Section
      title="Effect"
      class="effect"
      tools={<ParameterSelect address={`${owner}/effect`} texts={EFFECTS} />}
    >
      {effect === 'none' ? (
        <p>With no effect, this bus is a subgroup. Set a channel’s output to it.</p>
      ) : (
        <div class="dials" key={effect}>
          {Object.entries(CAPTIONS[effect]!).map(([setting, caption]) => (
            <Dial key={setting} name={`${effect}/${setting}`} caption={caption} />
          ))}
        </div>
      )}
      {effect === 'delay' && (
        <Switch owner={owner} name={name} parameter="delay/pingpong">
          Ping-pong
        </Switch>
      )}
    </Section>
  )
}
