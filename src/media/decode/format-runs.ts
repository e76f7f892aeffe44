import { FileError } from '../inspect/file-error.ts'
import { isSameFormat } from '../pcm-layout.ts'
import { packetFormat } from './codecs/packet-headers.ts'
import type { CodecConfig, Packet } from './decoding.ts'

/** Each change starts a decoder, which on the command line is a process. */
const MAX_CHANGES = 256

/**
 * Splits packets where their headers change rate or channels. An external decoder would either stop there, or convert
 * what follows to the first format. Each run must be read to its end before the next is asked for.
 */
export async function* formatRuns(
  config: CodecConfig,
  packets: AsyncGenerator<Packet>,
): AsyncGenerator<[CodecConfig, AsyncGenerator<Packet>]> {
  try {
    let next = await packets.next()
    for (let changes = 0; !next.done; changes++) {
      if (changes > MAX_CHANGES)
        throw new FileError(`The file changes its format more than ${MAX_CHANGES} times. Convert it to WAV.`)
      const format = packetFormat(config, next.value.data)
      async function* run(): AsyncGenerator<Packet> {
        for (; !next.done; next = await packets.next()) {
          const own = packetFormat(config, next.value.data)
          if (own && format && !isSameFormat(own, format)) return
          yield next.value
        }
      }
      yield [changes ? { ...config, ...format } : config, run()]
    }
  } finally {
    await packets.return(undefined)
  }
}
