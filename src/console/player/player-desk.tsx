import type { JSX } from 'preact'
import { widgetStyles } from '../../widgets/styles.ts'
import desk from '../desk/desk.css?inline'
import { Desk } from '../desk/desk.tsx'
import stripTop from '../desk/strip-top.css?inline'
import { Messages } from './messages.tsx'
import own from './player-desk.css?inline'
import { usePlayer } from './player-state.ts'
import { LoadingStem, Progress } from './stem-row.tsx'
import { playerStyles } from './styles.ts'

export const deskStyles: string = [widgetStyles, playerStyles, desk, stripTop, own].join('\n')

export function PlayerDesk(): JSX.Element {
  const { session, importer, channels } = usePlayer()
  const jobs = importer.jobs.value.filter(({ saving }) => !saving)
  return (
    <>
      {channels.value.size > 0 ? (
        <>
          {jobs.length > 0 && <Progress name="the tracks" jobs={jobs} />}
          <Desk />
        </>
      ) : (
        <div class="stems">
          {jobs.map((job) => (
            <LoadingStem key={job} name={job.name} jobs={[job]} />
          ))}
        </div>
      )}
      <Messages problems={session.problems.list.value} />
    </>
  )
}
