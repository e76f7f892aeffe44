// Renders and encodes an export off the main thread.

import { transfer } from 'comlink'
import { type MixFile, readMix } from '../../mix/file/mix-file.ts'
import { SourceOpener } from '../feed/source-opener.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import { exposeWorkerApi } from '../workers/worker-lifecycle.ts'
import { type ExportJob, type ExportSummary, type WriteBytes, writeExport } from './write-export.ts'

/** The mix comes as its file, because a Mix's maps are class instances, which cannot be posted. */
async function runExport(
  { mixFile, ...job }: Omit<ExportJob, 'mix'> & { readonly mixFile: MixFile },
  audio: ReadonlyMap<string, StoredAudio>,
  send: WriteBytes,
): Promise<ExportSummary> {
  // Each part of the file is written while the next is rendered.
  let writing: Promise<void> = Promise.resolve()
  const opener = new SourceOpener()
  const sources = new Map([...audio].map(([src, each]) => [src, opener.open(each)]))
  const summary = await writeExport(
    { ...job, mix: readMix(mixFile) },
    sources,
    async (bytes, progress, file) => {
      await writing
      writing = send(transfer(bytes, [bytes.buffer]), progress, file)
      writing.catch(() => {})
    },
  ).finally(() => Promise.all([...sources.values()].map((source) => source.close?.())))
  await writing
  return summary
}

export type ExportWorker = typeof runExport

exposeWorkerApi(runExport)
