import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'

export interface FileButtonProps {
  primary?: boolean
  onFiles(files: File[]): void
  children: string
}

export function FileButton({ primary, onFiles, children }: FileButtonProps): JSX.Element {
  const picker = useRef<HTMLInputElement>(null)
  function picked(input: HTMLInputElement): void {
    onFiles([...(input.files ?? [])])
    input.value = ''
  }
  return (
    <>
      <button
        type="button"
        class={`button ${primary ? 'primary' : ''}`}
        onClick={() => picker.current!.click()}
      >
        {children}
      </button>
      <input ref={picker} type="file" multiple hidden onChange={(event) => picked(event.currentTarget)} />
    </>
  )
}
