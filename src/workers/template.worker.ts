import { previewPipe } from '../lib/endpoint/preview.ts'
import { serve } from './serve.ts'

const api = { previewPipe }

export type TemplateApi = typeof api
serve(api)
