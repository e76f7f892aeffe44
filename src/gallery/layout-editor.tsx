import type { JSX } from 'preact'

interface LayoutEditorProps {
  label: string
  text: string
  errorLine: number | undefined
  /** The id of the message that says what is wrong, while something is. */
  errorId: string | undefined
  onInput(text: string): void
}

const TOKEN = /("(?:[^"\\]|\\.)*"\s*:?|-?\d[\d.]*|true|false)/

function kindOf(token: string): string {
  if (token.endsWith(':')) return 'key'
  return token.startsWith('"') ? 'text' : 'number'
}

/** A plain text area with clear letters, lying over a coloured and numbered copy of its text. */
export function LayoutEditor({ label, text, errorLine, errorId, onInput }: LayoutEditorProps): JSX.Element {
  return (
    <div class="editor">
      <div class="sheet">
        <div class="lines" aria-hidden="true">
          {text.split('\n').map((line, index) => (
            <div key={index} data-wrong={index + 1 === errorLine || undefined}>
              {line.split(TOKEN).map((token, at) =>
                at % 2 ? (
                  <span key={at} class={kindOf(token)}>
                    {token}
                  </span>
                ) : (
                  token
                ),
              )}
            </div>
          ))}
        </div>
        <textarea
          aria-label={label}
          aria-invalid={errorId !== undefined}
          aria-describedby={errorId}
          autocapitalize="off"
          autocomplete="off"
          spellcheck={false}
          wrap="off"
          value={text}
          onInput={(event) => onInput(event.currentTarget.value)}
        />
      </div>
    </div>
  )
}
