addEventListener('message', ({ data: [id, delayMs] }: MessageEvent<[number, number]>): void => {
  setTimeout(() => postMessage(id), delayMs)
})
