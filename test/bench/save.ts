import { SavedMixes } from '../../src/mixer/saving/saved-mixes.ts'

/** Autosave, as the console has it. Resolves when the mix and its audio are stored. */
export async function save({ session, importer }) {
  const { autosave } = new SavedMixes(session, importer, 'bench')
  session.write({ 'master/gain': -1 }, 'api')
  session.step('undo')
  do await new Promise((resolve) => setTimeout(resolve, 500))
  while (autosave.state.value !== 'saved' || autosave.copier.busy)
}
