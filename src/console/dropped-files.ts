const naturally = new Intl.Collator(undefined, { numeric: true }).compare

async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader()
  const children: FileSystemEntry[] = []
  // It gives them in batches, and an empty one at the end.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    )
    if (!batch.length) return children
    children.push(...batch)
  }
}

async function filesUnder(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile)
    return [
      await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
    ]
  const children = await childrenOf(entry as FileSystemDirectoryEntry)
  const visible = children
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => naturally(a.name, b.name))
  return (await Promise.all(visible.map(filesUnder))).flat()
}

/** The dropped files, and those inside dropped folders. Call it during the drop event, while they can be had. */
export async function droppedFiles({ items }: DataTransfer): Promise<File[]> {
  const found = [...items].map((item) => {
    const entry = item.webkitGetAsEntry()
    return entry?.isDirectory ? filesUnder(entry) : (item.getAsFile() ?? [])
  })
  return (await Promise.all(found)).flat()
}
