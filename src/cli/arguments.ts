import { parseArgs } from 'node:util'

/** The command was called wrongly, as opposed to having failed. */
export class UsageError extends Error {}

export interface Arguments<Flag extends string> {
  readonly flags: Partial<Record<Flag, string>>
  readonly paths: readonly string[]
}

/** Every flag takes a value. */
export function readArguments<Flag extends string>(
  args: readonly string[],
  flags: Record<Flag, { short?: string }>,
): Arguments<Flag> {
  const entries = Object.entries<{ short?: string }>(flags)
  const options = Object.fromEntries(
    entries.map(([name, flag]) => [name, { ...flag, type: 'string' as const }]),
  )
  try {
    const { values, positionals } = parseArgs({ args: [...args], options, allowPositionals: true })
    return { flags: values as Arguments<Flag>['flags'], paths: positionals }
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/\. To specify a positional.*/s, '.'))
  }
}

/** The allowed value that a flag's text names. */
export function oneOf<T>(flag: string, text: string, allowed: readonly T[]): T {
  const value = allowed.find((each) => String(each) === text)
  if (value === undefined)
    throw new UsageError(`--${flag} must be one of ${allowed.join(', ')}, not "${text}".`)
  return value
}
