import type { JSX } from 'preact'
import { useEffect, useMemo, useRef, useState } from 'preact/hooks'
import { Previewer } from '../../mixer/playback/previewer.ts'
import { reasonOf } from '../../mixer/problems.ts'
import { useConsole } from '../console-state.ts'
import { Dialog } from '../dialogs/dialog.tsx'
import { IconButton } from '../parts/icon-button.tsx'
import { useStyles } from '../parts/use-styles.ts'
import { FileButton } from './file-button.tsx'
import styles from './live.css?inline'

function AuditionRow({ file, previewer }: { file: File; previewer: Previewer }): JSX.Element {
  const { importer } = useConsole()
  const [added, setAdded] = useState(false)
  const [failure, setFailure] = useState<string>()
  const playing = previewer.playing.value === file
  function fail(error: unknown): void {
    if ((error as Error).name !== 'AbortError') setFailure(reasonOf(error))
  }
  function play(): void {
    setFailure(undefined)
    previewer.play(file).catch(fail)
  }
  async function add(): Promise<void> {
    setAdded(true)
    const { failed } = await importer.addFiles([file])
    setAdded(!failed.length)
    setFailure(failed[0]?.reason)
  }
  return (
    <li class="live-row">
      <IconButton
        icon={playing ? 'stop' : 'play'}
        label={`${playing ? 'Stop' : 'Play'} ${file.name}`}
        highlighted={playing}
        onClick={playing ? () => previewer.stop() : play}
      />
      <span class="truncated live-name">{file.name}</span>
      <button
        type="button"
        class="button"
        aria-label={`${added ? 'Added' : 'Add'} ${file.name}`}
        aria-disabled={added}
        onClick={() => added || add().catch(fail)}
      >
        {added ? 'Added' : 'Add'}
      </button>
      {failure && (
        <p class="notice problem" role="alert">
          {failure}
        </p>
      )}
    </li>
  )
}

export function AuditionDialog(): JSX.Element {
  const { session } = useConsole()
  const list = useRef<HTMLUListElement>(null)
  const previewer = useMemo(() => new Previewer(session), [session])
  const [files, setFiles] = useState<readonly File[]>([])
  useStyles(list, styles)
  useEffect(() => () => previewer.stop(), [previewer])
  return (
    <Dialog title="Audition files" class="medium">
      <p>Hear a file before you add it. It plays at its own level, bypassing the master and its meters.</p>
      <ul ref={list} class="live-list">
        {files.map((file) => (
          <AuditionRow key={file} file={file} previewer={previewer} />
        ))}
      </ul>
      <div class="row">
        <FileButton primary onFiles={(more) => setFiles([...files, ...more])}>
          Choose files…
        </FileButton>
      </div>
    </Dialog>
  )
}
