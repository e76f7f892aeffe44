/** An error that is already in plain words, which those from the demuxer and the decoder are not. */
export class FileError extends Error {}

export function readFailure(cause: unknown): FileError {
  return new FileError('The file can no longer be read: it may have been changed, moved or deleted.', {
    cause,
  })
}

export function loadFailure(cause: unknown): never {
  throw new FileError('The decoder could not be loaded. Check the connection and try again.', { cause })
}

export function unsupported(reason: string, cause?: unknown): FileError {
  return new FileError(`${reason} WAV, MP3, FLAC, Ogg (Vorbis, Opus) and M4A (AAC) are supported.`, { cause })
}
