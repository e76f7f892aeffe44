import { expect, test } from 'vitest'
import { RemoteMix } from '../../src/remote/remote-mix.ts'

test('a rerouting that is a loop until its second half comes is shown once it is whole', () => {
  const copy = new RemoteMix()
  const buses = ['a', 'b'].map((id) => ({ id, name: id }))
  copy.setDescription({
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
    copy.receive(address, value)
    copy.applyReceived([address])
    return buses.map(({ id }) => copy.get(`bus/${id}/output`))
  }
  expect(outputsAfter('bus/a/output', 'bus/b')).toEqual(['bus/b', 'master'])
  expect(outputsAfter('bus/b/output', 'bus/a')).toEqual(['bus/b', 'master'])
  expect(outputsAfter('bus/a/output', 'master')).toEqual(['master', 'bus/a'])
})
