export type { Answer } from '../project/declarations.ts'
