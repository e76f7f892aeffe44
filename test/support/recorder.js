/**
 * Records what a node gives, through a worklet of its own. It uses nothing from outside its own body, so that
 * Playwright can also run it in a page.
 */
export async function record(node) {
  const name = `recorder-${crypto.randomUUID()}`
  const code = `registerProcessor('${name}', class extends AudioWorkletProcessor {
    process([planes]) { this.port.postMessage(planes); return true }
  })`
  await node.context.audioWorklet.addModule(
    URL.createObjectURL(new Blob([code], { type: 'text/javascript' })),
  )
  const recorder = new AudioWorkletNode(node.context, name)
  const planes = []
  let wake = () => {}
  recorder.port.onmessage = ({ data }) => {
    for (const [speaker, block] of data.entries()) {
      planes[speaker] ??= []
      planes[speaker].push(...block)
    }
    wake()
  }
  node.connect(recorder).connect(node.context.destination)
  const length = () => planes[0]?.length ?? 0
  const until = (condition) =>
    new Promise((resolve) => {
      wake = () => condition() && resolve()
    })
  return {
    planes,
    until,
    /** Waits for more frames, and returns them. */
    async take(frames) {
      const start = length()
      await until(() => length() >= start + frames)
      return planes.map((plane) => plane.slice(start, start + frames))
    },
    /** Waits for silence, calls `start`, and returns the frames from the first one that sounds. */
    async capture(frames, start) {
      const quiet = length() + 4096
      await until(
        () =>
          length() >= quiet && planes.every((plane) => plane.slice(-2048).every((sample) => sample === 0)),
      )
      let first = length()
      start()
      await until(() => {
        while (first < length() && planes.every((plane) => plane[first] === 0)) first++
        return length() >= first + frames
      })
      return planes.map((plane) => plane.slice(first, first + frames))
    },
  }
}
