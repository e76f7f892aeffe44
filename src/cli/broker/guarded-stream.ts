import { Duplex } from 'node:stream'

/** Far more than the mixer accepts, so that a large command still gets its error reply. */
export const MAX_PACKET_BYTES = 2 * 2 ** 20
/** The most that the broker buffers for a client that has not yet authenticated. */
const MAX_CONNECT_BYTES = 2 ** 16
const MAX_BACKLOG_BYTES = 32 * 2 ** 20
const CONNECT = 0x10

/** Checks packet sizes in an MQTT stream by reading the fixed headers (MQTT 3.1.1, 2.2). It buffers nothing. */
class PacketSizeGuard {
  #packets = 0
  #bodyBytesLeft = 0
  #lengthBytes = 0
  /** The multiplier for the next byte of the Remaining Length field; 0 between packets. */
  #weight = 0

  /** False once the stream announces too large a packet, or turns out not to be MQTT. */
  admits(chunk: Uint8Array): boolean {
    for (let at = 0; at < chunk.length; ) {
      const skipped = Math.min(this.#bodyBytesLeft, chunk.length - at)
      this.#bodyBytesLeft -= skipped
      at += skipped
      if (at < chunk.length && !this.#admitsHeaderByte(chunk[at++]!)) return false
    }
    return true
  }

  #admitsHeaderByte(byte: number): boolean {
    if (!this.#weight) {
      this.#weight = 1
      this.#lengthBytes = 0
      return ++this.#packets > 1 || byte === CONNECT
    }
    const continues = byte >= 128
    this.#lengthBytes += (byte % 128) * this.#weight
    this.#weight = continues ? this.#weight * 128 : 0
    if (!continues) this.#bodyBytesLeft = this.#lengthBytes
    const limitBytes = this.#packets > 1 ? MAX_PACKET_BYTES : MAX_CONNECT_BYTES
    return this.#lengthBytes <= limitBytes && this.#weight <= 128 ** 3
  }
}

/**
 * Wraps a client's socket to limit its memory. Aedes buffers a packet of any size, and makes a publisher wait for its
 * slowest subscriber. Here oversized packets are refused, writes never block, and a client that falls too far behind is
 * disconnected.
 */
export function guardStream(socket: Duplex): Duplex {
  const sizeGuard = new PacketSizeGuard()
  const guarded = new Duplex({
    writableHighWaterMark: MAX_BACKLOG_BYTES,
    read: () => void socket.resume(),
    // Aedes writes a packet field by field. Joining the fields sends one TCP segment or WebSocket frame.
    writev(chunks, done): void {
      if (socket.writableLength > MAX_BACKLOG_BYTES) {
        done(new Error('The client does not keep up.'))
        return
      }
      socket.write(Buffer.concat(chunks.map(({ chunk }) => chunk)))
      done()
    },
    destroy(error, done): void {
      socket.destroy()
      done(error)
    },
  })
  socket.on('data', (chunk: Buffer) => {
    if (!sizeGuard.admits(chunk)) guarded.destroy()
    else if (!guarded.push(chunk)) socket.pause()
  })
  // Ended rather than destroyed, so that what a client sent before it left is still read.
  socket.on('end', () => guarded.push(null))
  socket.on('close', () => guarded.push(null))
  socket.on('error', () => guarded.push(null))
  return guarded
}
