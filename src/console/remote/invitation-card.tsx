import type { JSX } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { QrCode } from './qr-code.tsx'

/** The most bytes that a QR code holds at error correction M. A URL is ASCII. */
const QR_CAPACITY = 2331

/** A remote's link, as a QR code and as text. */
export function InvitationCard({ url }: { url: string }): JSX.Element {
  const field = useRef<HTMLInputElement>(null)
  const [copied, setCopied] = useState<{ url: string; note: string }>()

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(url)
      setCopied({ url, note: 'Copied.' })
    } catch {
      field.current?.select()
      setCopied({
        url,
        note: 'The browser blocked copying. The link is selected, so you can copy it yourself.',
      })
    }
  }

  return (
    <>
      {url.length <= QR_CAPACITY && <QrCode text={url} label="QR code of the link" />}
      <div class="field">
        <input ref={field} type="text" aria-label="Link" readOnly value={url} />
        <button type="button" class="button" onClick={copy}>
          Copy
        </button>
        <a class="button" href={url} target="_blank" rel="noopener">
          Open
        </a>
      </div>
      <p role="status">{copied?.url === url && copied.note}</p>
    </>
  )
}
