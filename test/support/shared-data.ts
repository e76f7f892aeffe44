import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const folder = fileURLToPath(new URL('../../../shared/data/', import.meta.url))

/** Public recordings and reference tables live beside the project; tests that need them skip without. */
export const hasSharedData = existsSync(folder)

export const sharedData = (path) => folder + path

if (!hasSharedData) console.warn('Skipping the tests that need ../shared/data, which is absent.')
