import type { FixAction } from '../../lib/finding.ts'
import { applyFix } from '../token/fixes.ts'
import type { Pipes } from './owners.ts'

/** Applies a finding's one-click fix. Those that aren't about the project go to the Token panel's code. */
export function applyPipeFix({ project, request }: Pipes, action: FixAction) {
  const jwt = request.view.value?.token?.token
  if (action.type === 'add-scope') void request.token.addScope(action, jwt)
  else if (action.type === 'load-request') {
    project.select(action.file)
    request.load(action.params, 'a problem')
  } else if (action.type === 'edit') {
    const { file, range, insert } = action
    const text = project.contentOf(file)
    if (typeof text === 'string') project.write(file, text.slice(0, range.from) + insert + text.slice(range.to))
  } else applyFix(action, request.token.subject)
}
