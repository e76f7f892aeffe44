import type { ExportSettings } from '../../media/export/export-settings.ts'
import type { ExportSummary } from '../../media/export/write-export.ts'

/** What kind of file `render` makes, of which part of the mix, and where it goes. */
export interface RenderOptions extends Omit<ExportSettings, 'from' | 'to'> {
  readonly signal?: AbortSignal
  /** From 0 to 1. */
  readonly onProgress?: (fraction: number) => void
  /** Called with each warning, for example if the mix clips, and by how much. */
  readonly onWarning?: (message: string) => void
  /** The part of the mix to export, in seconds. By default, all of it. */
  readonly range?: { readonly from?: number; readonly to?: number }
  /** Receives the file's bytes in order. It is closed at the end, or aborted on failure. */
  readonly to?: WritableStream<Uint8Array>
}

export interface ExportResult extends ExportSummary {
  /** Absent when the file was streamed `to` a writable. */
  readonly blob: Blob | undefined
}
