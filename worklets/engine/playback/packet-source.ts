import type { Packet } from './packet.ts'

/** Where the transport and the clips get their packets. Live, that is a Tape, which says what each call means. */
export interface PacketSource {
  setPlan(revision: number, frames: number): void
  setLoop(first: number, last: number): void
  setPlayhead(index: number, rolling: boolean): void
  deliver(packet: Packet): void
  get(index: number): Packet | undefined
  hasNext(index: number): boolean
  isPrimed(index: number, fully?: boolean): boolean
}

/** For an export, whose host delivers each packet just before it is played, and so is never late. */
export class OfflinePacketSource implements PacketSource {
  #packet: Packet | undefined

  setPlan(): void {}

  setLoop(): void {}

  setPlayhead(): void {}

  deliver(packet: Packet): void {
    this.#packet = packet
  }

  get(): Packet | undefined {
    return this.#packet
  }

  hasNext(): boolean {
    return true
  }

  isPrimed(): boolean {
    return true
  }
}
