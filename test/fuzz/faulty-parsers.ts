// One parser for each fault that the fuzzer must notice. Each reads "valid", and fails on anything else.
import { serve } from './child.ts'

const FAULTS = {
  loop() {
    for (;;);
  },
  wait: () => new Promise(() => {}),
  exit: () => process.exit(1),
  reject: () => void Promise.reject(new Error('Nobody handles this.')),
  reserve: () => new Uint8Array(2 ** 28),
  overrun: () => new DataView(new ArrayBuffer(1)).getUint32(0),
  vague: () => Promise.reject(new Error('Assertion failed.')),
  blank: (input) => Promise.reject(new Error(`The file has ${input.channels} channels.`)),
}

serve(
  Object.fromEntries(
    Object.entries(FAULTS).map(([name, fault]) => [
      name,
      (input) => String(input) === 'valid' || fault(input),
    ]),
  ),
)
