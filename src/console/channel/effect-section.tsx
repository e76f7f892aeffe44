import type { JSX } from 'preact'
import type { NameOf, OwnerPath } from '../../mix/parameters/builders.ts'
import { addressIn } from '../../mix/parameters/builders.ts'
import type { OwnerProps } from '../desk/strip-parts.tsx'
import { ParameterSwitch } from '../desk/strip-parts.tsx'
import { ParameterSelect } from '../parts/parameter-select.tsx'
import { useValues } from '../use-parameter.ts'
import { ProcessorKnob, Section } from './section.tsx'

const EFFECTS = { none: 'None', reverb: 'Reverb', delay: 'Delay' }
const KNOBS: Readonly<Record<string, readonly (readonly [setting: NameOf<'bus'>, caption: string])[]>> = {
  reverb: [
    ['reverb/decay', 'Decay'],
    ['reverb/size', 'Size'],
    ['reverb/predelay', 'Pre-delay'],
    ['reverb/damping', 'Damping'],
    ['reverb/mix', 'Mix'],
  ],
  delay: [
    ['delay/time', 'Time'],
    ['delay/feedback', 'Feedback'],
    ['delay/damping', 'Damping'],
    ['delay/mix', 'Mix'],
  ],
}

export function EffectSection({ owner, name }: OwnerProps<OwnerPath<'bus'>>): JSX.Element {
  const [effect = 'none'] = useValues<string>([addressIn(owner, 'effect')])
  return (
    <Section
      title="Effect"
      class="effect"
      headerControls={<ParameterSelect address={addressIn(owner, 'effect')} optionLabels={EFFECTS} />}
    >
      {effect === 'none' ? (
        <p>With no effect, this bus is a subgroup. Set a channel’s output to it.</p>
      ) : (
        <div class="processor-knobs" key={effect}>
          {KNOBS[effect]!.map(([setting, caption]) => (
            <ProcessorKnob key={setting} address={addressIn(owner, setting)} caption={caption} />
          ))}
        </div>
      )}
      {effect === 'delay' && (
        <ParameterSwitch address={addressIn(owner, 'delay/pingpong')} name={name}>
          Ping-pong
        </ParameterSwitch>
      )}
    </Section>
  )
}
