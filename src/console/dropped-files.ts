import { isHidden } from '../media/import/file-role.ts'
import { MAX_FILES, MAX_FOLDER_DEPTH, TOO_DEEP, TOO_MANY_FILES } from '../media/import/input-file.ts'

async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader()
  const children: FileSystemEntry[] = []
  // `readEntries` returns batches, and an empty batch at the end.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    )
    if (!batch.length) return children
    children.push(...batch)
  }
}

/** All the files under a folder. Each `File` is named by its path, starting with the folder's name. */
async function filesUnder(top: FileSystemDirectoryEntry): Promise<File[]> {
  const entries: [path: string, entry: FileSystemFileEntry][] = []
  async function walk(folder: FileSystemDirectoryEntry, parts: readonly string[]): Promise<void> {
    if (parts.length - 1 > MAX_FOLDER_DEPTH) throw new Error(TOO_DEEP)
    for (const child of await childrenOf(folder)) {
      if (isHidden(child.name)) continue
      if (child.isDirectory) await walk(child as FileSystemDirectoryEntry, [...parts, child.name])
      else entries.push([[...parts, child.name].join('/'), child as FileSystemFileEntry])
      if (entries.length > MAX_FILES) throw new Error(TOO_MANY_FILES)
    }
  }
  await walk(top, [top.name])
  if (!entries.length) throw new Error(`${top.name} holds no audio files.`)
  return Promise.all(
    entries.map(async ([path, entry]) => {
      // An unreadable entry, such as a broken link, becomes an empty file, which the import reports if it is named as
      // audio.
      const file = await new Promise<File | undefined>((resolve) =>
        entry.file(resolve, () => resolve(undefined)),
      )
      return new File(file ? [file] : [], path, { lastModified: file?.lastModified })
    }),
  )
}

/**
 * The dropped files, and those inside dropped folders. Call it during the drop event: the items are gone
 * afterwards.
 */
export async function droppedFiles({ items }: DataTransfer): Promise<File[]> {
  const found = [...items].map((item) => {
    const entry = item.webkitGetAsEntry()
    return entry?.isDirectory ? filesUnder(entry as FileSystemDirectoryEntry) : (item.getAsFile() ?? [])
  })
  return (await Promise.all(found)).flat()
}
