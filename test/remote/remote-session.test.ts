import { expect, test } from 'vitest'
import { RemoteSession } from '../../src/remote/remote-session.ts'

test('a rerouting that is a loop until its second half comes is shown once it is whole', () => {
  const session = new RemoteSession(() => () => {})
  const buses = ['a', 'b'].map((id) => ({ id, name: id }))
  session.reshape({
    name: '',
    sampleRate: 48000,
    lengthSeconds: 1,
    channels: [],
    buses,
    gangs: [],
    knobs: [],
    scenes: [],
    pads: [],
  })
  const outputsAfter = (address, value) => {
    session.hear(address, value)
    session.show([address])
    return buses.map(({ id }) => session.get(`bus/${id}/output`))
  }
  expect(outputsAfter('bus/a/output', 'bus/b')).toEqual(['bus/b', 'master'])
  expect(outputsAfter('bus/b/output', 'bus/a')).toEqual(['bus/b', 'master'])
  expect(outputsAfter('bus/a/output', 'master')).toEqual(['master', 'bus/a'])
})
