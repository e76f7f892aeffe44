import { MAX_INPUTS } from '../../src/mix/limits.ts'

export const PROCESSOR_NAME = 'gangway-mix'

/** Indices in the array with which the engine reports its state and meters to the host. */
export const REPORT = {
  /** The serial number of the last transport command, so that the host can ignore reports from before it. */
  serial: 0,
  /** The revision of the plan. That plan says which strip has which meter slot. */
  revision: 1,
  frame: 2,
  playing: 3,
  dropouts: 4,
  starvedBlocks: 5,
  /** RealtimeEngine fills these five, in the order in which `LoudnessMeter.read` writes them. */
  momentaryLufs: 6,
  shortTermLufs: 7,
  integratedLufs: 8,
  rangeLu: 9,
  truePeakDb: 10,
  /** The limiter's greatest gain reduction since the last report. */
  limitingDb: 11,
  speakers: 12,
  /** The index of the speaker that the generator's walk signal is on, or −1. */
  walkSpeaker: 13,
  /** 1 while the transport is waiting for a download. */
  buffering: 14,
  /** Linear peaks since the last report, for each channel of the input device. */
  inputPeaks: 15,
  /** Linear peaks since the last report, one for each speaker. STRIP_METERS values for each meter slot follow. */
  peaks: 15 + MAX_INPUTS,
} as const

/** Values for each strip: left and right peaks, then the compressor's and the gate's greatest reduction in dB. */
export const STRIP_METERS = 4

/** How many frames of a strip's audio are sent to the page at a time, for its spectrum. */
export const SPECTRUM_FRAMES = 8192
