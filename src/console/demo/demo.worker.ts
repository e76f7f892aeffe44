// Synthesises the demo song off the main thread.

import { exposeWorkerApi } from '../../media/workers/worker-lifecycle.ts'
import { renderDemo } from './render-demo.ts'

exposeWorkerApi(renderDemo)
