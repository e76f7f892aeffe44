import type { Packet } from './packet.ts'

/** Where the transport and the clips get their packets. PacketQueue, the real-time one, documents each method. */
export interface PacketSource {
  setPlan(revision: number, frames: number): void
  setLoop(first: number, last: number): void
  setPlayhead(index: number, rolling: boolean): void
  deliver(packet: Packet): void
  get(index: number): Packet | undefined
  topUp(index: number): Packet | undefined
  hasNext(index: number): boolean
  isPrimed(index: number, fully?: boolean): boolean
}

/** The packet source of an export. Its host delivers each packet just before it is played, so none is ever late. */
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

  topUp(): undefined {}

  hasNext(): boolean {
    return true
  }

  isPrimed(): boolean {
    return true
  }
}
