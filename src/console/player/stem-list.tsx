import type { JSX } from 'preact'
import { type Channel, filesOf, nameOf } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import { colorOf } from '../../mix/palette.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'
import type { Problem } from '../../mixer/problems.ts'
import { Messages } from './messages.tsx'
import { usePlayer } from './player-state.ts'
import { LoadingStem, Stem } from './stem-row.tsx'

/** Matches a job or a problem to a channel: by its `src` if it has one, and otherwise by track or file name. */
function isAbout({ name, src }: Pick<Problem, 'name' | 'src'>, channel: Channel): boolean {
  const sources = channel.clips.flatMap(filesOf)
  return src ? sources.includes(src) : [nameOf(channel), ...sources.map(fileNameOf)].includes(name)
}

/** A row for each track, with its progress and its problems. A gang's members follow a row for the gang. */
export function StemList(): JSX.Element {
  const { session, importer, pendingChannels, channels, gangs, silenced } = usePlayer()
  const shown = pendingChannels.value.length ? pendingChannels.value : [...channels.value.values()]
  const jobs = importer.jobs.value.filter(({ saving }) => !saving)
  const problems = session.problems.list.value

  /** The items about a channel, or with no channel given, those about none of the channels. */
  const itemsAbout = <T extends Pick<Problem, 'name' | 'src'>>(items: readonly T[], channel?: Channel): T[] =>
    items.filter((item) => (channel ? isAbout(item, channel) : !shown.some((each) => isAbout(item, each))))

  const row = (channel: Channel, ganged: boolean): JSX.Element => {
    const { id } = channel
    const rowProps = { name: nameOf(channel), color: colorOf(channel), jobs: itemsAbout(jobs, channel) }
    if (pendingChannels.value.length) return <LoadingStem key={id} {...rowProps} />
    const silent = silenced.value.has(ownerPath('ch', id))
    return (
      <Stem
        key={id}
        owner={ownerPath('ch', id)}
        {...rowProps}
        ganged={ganged}
        silent={silent}
        problems={itemsAbout(problems, channel)}
      />
    )
  }
  const rows = shown.flatMap((channel) => {
    const gang =
      !pendingChannels.value.length && gangs.value.get(session.mix.peek().gangOf.get(channel.id) ?? '')
    if (!gang) return [row(channel, false)]
    const members = shown.filter(({ id }) => gang.members.includes(id))
    if (members[0] !== channel) return []
    const owner = ownerPath('gang', gang.id)
    return [
      <Stem key={owner} owner={owner} name={nameOf(gang)} />,
      ...members.map((member) => row(member, true)),
    ]
  })

  return (
    <>
      <div class="stems" part="tracks">
        {rows}
        {itemsAbout(jobs).map((job) => (
          <LoadingStem key={job} name={job.name} jobs={[job]} />
        ))}
      </div>
      {channels.value.size > 0 && <Stem owner="master" name="Master" />}
      <Messages problems={itemsAbout(problems)} />
    </>
  )
}
