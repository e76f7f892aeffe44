import { serve } from '../../media/workers/worker-life.ts'
import { renderDemo } from './render-demo.ts'

serve(renderDemo)
