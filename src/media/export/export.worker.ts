import { expose, transfer } from 'comlink'
import type { Plan } from '../../mix/plan.ts'
import { openSources } from '../feed/open-sources.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import type { WavBits } from '../wav/wav-writer.ts'
import { type ExportSummary, type WavJob, writeWav } from './write-wav.ts'

async function exportWav(
  plan: Plan,
  audio: ReadonlyMap<string, StoredAudio>,
  bits: WavBits,
  send: WavJob['write'],
): Promise<ExportSummary> {
  // One piece is written while the next is rendered.
  let writing: Promise<void> = Promise.resolve()
  const write: WavJob['write'] = async (bytes, progress) => {
    await writing
    writing = send(transfer(bytes, [bytes.buffer]), progress)
    writing.catch(() => {})
  }
  const summary = await writeWav({ plan, sources: openSources(audio), bits, write })
  await writing
  return summary
}

export type ExportWorker = typeof exportWav

expose(exportWav)
