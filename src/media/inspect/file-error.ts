/** An error whose message can be shown to the user, unlike those from the demuxer and the decoders. */
export class FileError extends Error {}

/** The file may be sound, but there is no reader for its container or codec. */
export class UnsupportedError extends FileError {}

export function readError(cause: unknown): FileError {
  return new FileError('The file can no longer be read: it may have been changed, moved or deleted.', {
    cause,
  })
}

export function throwLoadError(cause: unknown): never {
  throw new FileError('The decoder could not be loaded. Check the connection and try again.', { cause })
}

export function unsupportedError(reason: string): FileError {
  return new UnsupportedError(
    `${reason} WAV, AIFF, CAF, FLAC, MP3, Ogg, Opus, M4A and MP4, MOV, WebM or MKV video are supported.`,
  )
}

export function damagedError(kind: string, reason: string, cause?: unknown): FileError {
  return new FileError(`The ${kind} file is damaged or cut off: ${reason}.`, { cause })
}

/** `name` may come from the file, so it is shortened and made printable. */
export function unknownCodecError(kind: string, name: string): FileError {
  const shown = name
    .slice(0, 32)
    .replace(/[^ -~]/g, '?')
    .trim()
  return new UnsupportedError(
    `The ${kind} file holds "${shown}" audio, which is not supported. Convert it to WAV or FLAC.`,
  )
}
