import { closeSync, existsSync, ftruncateSync, openSync, readFileSync, writeSync } from 'node:fs'
import { join } from 'node:path'

export const canMeasureMemory = existsSync('/proc/self/smaps_rollup')

/** Returns a function that gives the megabytes held by all the browser's processes, shared pages counted once. */
export async function memoryGauge(context) {
  const session = await context.browser().newBrowserCDPSession()
  const kilobytesOf = ({ id }) => {
    try {
      return Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${id}/smaps_rollup`, 'utf8'))[1])
    } catch {
      return 0
    }
  }
  return async () => {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo')
    return (processInfo.reduce((sum, each) => sum + kilobytesOf(each), 0) * 1024) / 1e6
  }
}

/** Stereo 24-bit WAVs at 48 kHz. After `soundSeconds` of a quiet tone they are a hole that takes no disk. */
export function writeLongStems(folder, { count, seconds, soundSeconds = seconds }) {
  return Array.from({ length: count }, (_, stem) => {
    const second = Buffer.alloc(48000 * 6)
    for (let sample = 0; sample < 96000; sample++) {
      const phase = (2 * Math.PI * (100 + 37 * stem) * (sample >> 1)) / 48000
      second.writeIntLE(Math.round(0.05 * 2 ** 23 * Math.sin(phase)), sample * 3, 3)
    }
    const header = Buffer.from('RIFF....WAVEfmt \x10\0\0\0\x01\0\x02\0........\x06\0\x18\0data....', 'latin1')
    const dataBytes = seconds * second.length
    for (const [at, value] of [
      [4, 36 + dataBytes],
      [24, 48000],
      [28, second.length],
      [40, dataBytes],
    ]) {
      header.writeUInt32LE(value, at)
    }
    const path = join(folder, `stem-${stem + 1}.wav`)
    const file = openSync(path, 'w')
    writeSync(file, header)
    for (let done = 0; done < soundSeconds; done++) writeSync(file, second)
    ftruncateSync(file, 44 + dataBytes)
    closeSync(file)
    return path
  })
}
