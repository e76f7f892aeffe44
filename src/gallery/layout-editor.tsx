import type { JSX } from 'preact'

interface LayoutEditorProps {
  label: string
  text: string
  errorLine: number | undefined
  /** The id of the error message's element, while there is an error. */
  errorId: string | undefined
  onInput(text: string): void
}

const TOKEN = /("(?:[^"\\]|\\.)*"\s*:?|-?\d[\d.]*|true|false)/

function kindOf(token: string): string {
  if (token.endsWith(':')) return 'key'
  return token.startsWith('"') ? 'text' : 'number'
}

/** A JSON editor: a textarea with transparent text, over a syntax-coloured copy with line numbers. */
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
