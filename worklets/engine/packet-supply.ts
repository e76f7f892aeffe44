import type { Packet } from './packet.ts'

/** Where the transport and the clips get their packets. Live, that is a Tape, which says what each call means. */
export interface PacketSupply {
  revise(revision: number, frames: number): void
  wrap(first: number, last: number): void
  follow(index: number, rolling: boolean): void
  deliver(packet: Packet): void
  get(index: number): Packet | undefined
  continues(index: number): boolean
  isPrimed(index: number, fully?: boolean): boolean
}

/** For an export, whose host delivers each packet just before it is played, and so is never late. */
export class JustInTime implements PacketSupply {
  #packet: Packet | undefined

  revise(): void {}

  wrap(): void {}

  follow(): void {}

  deliver(packet: Packet): void {
    this.#packet = packet
  }

  get(): Packet | undefined {
    return this.#packet
  }

  continues(): boolean {
    return true
  }

  isPrimed(): boolean {
    return true
  }
}
