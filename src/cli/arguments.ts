import { parseArgs } from 'node:util'

/** A mistake in the command's arguments. It prints the usage and exits with status 2. */
export class UsageError extends Error {}

type Flags = Record<string, { readonly type: 'string' | 'boolean'; readonly short?: string }>

interface Arguments<Options extends Flags> {
  readonly flags: {
    readonly [Name in keyof Options]?: Options[Name]['type'] extends 'string' ? string : boolean
  }
  readonly paths: readonly string[]
}

export const TEXT = { type: 'string' } as const
export const SWITCH = { type: 'boolean' } as const

/** `--lufs -14` becomes `--lufs=-14`, as Node's parser takes a value with a leading dash for a flag. */
function joinNegatives(args: readonly string[]): string[] {
  return args.flatMap((arg, index) => {
    const isValue = (at: number): boolean =>
      /^-[\d.]/.test(args[at] ?? '') && /^--[^=]+$/.test(args[at - 1] ?? '')
    if (isValue(index)) return []
    return isValue(index + 1) ? `${arg}=${args[index + 1]}` : arg
  })
}

/** Parses a command's flags and paths. Throws a `UsageError` for a flag that is unknown or lacks its value. */
export function readArguments<const Options extends Flags>(
  args: readonly string[],
  options: Options,
): Arguments<Options> {
  try {
    const { values, positionals } = parseArgs({ args: joinNegatives(args), options, allowPositionals: true })
    return { flags: values as Arguments<Options>['flags'], paths: positionals }
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/\. To specify a positional.*/s, '.'))
  }
}

/** Returns the allowed value that matches a flag's text, or throws a `UsageError` that lists them. */
export function oneOf<T>(flag: string, text: string, allowed: readonly T[]): T {
  const value = allowed.find((each) => String(each) === text)
  if (value === undefined)
    throw new UsageError(`--${flag} must be one of ${allowed.join(', ')}, not "${text}".`)
  return value
}
