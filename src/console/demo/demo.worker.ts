import { expose } from 'comlink'
import { renderDemo } from './render-demo.ts'

expose(renderDemo)
