import { MAX_INPUTS } from '../../src/mix/limits.ts'

export const PROCESSOR_NAME = 'gangway-mix'

/** The layout of the array in which the engine tells its host how things stand. */
export const REPORT = {
  /** Of the last transport command, so that a report from before it can be told apart. */
  serial: 0,
  /** Of the plan, whose order the channels' peaks follow. */
  revision: 1,
  frame: 2,
  playing: 3,
  dropouts: 4,
  starvedBlocks: 5,
  /** The live host's loudness meter fills these, in the order of its `read`. */
  momentaryLufs: 6,
  shortTermLufs: 7,
  integratedLufs: 8,
  rangeLu: 9,
  truePeakDb: 10,
  /** The most that the limiter has turned the master down since the last report. */
  limitingDb: 11,
  speakers: 12,
  /** The speaker that the generator's walk has come to, or −1. */
  walkSpeaker: 13,
  /** The transport is waiting for a download. */
  buffering: 14,
  /** Linear peaks since the last report, for each channel of the input device. */
  inputPeaks: 15,
  /** Linear peaks since the last report: one for each speaker. Then STRIP_METERS for each channel and bus. */
  peaks: 15 + MAX_INPUTS,
} as const

/** Left and right peaks, then the compressor's and the gate's greatest reduction in dB. */
export const STRIP_METERS = 4

/** How much of a watched strip's sound is sent to the page at a time. */
export const SPECTRUM_FRAMES = 8192
