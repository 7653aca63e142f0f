// An export that can't be read may still be a definition, as in `export const top = makeEndpoint('top')`.
// Most are not: a client, a helper, a value from the environment.
import type { AnyNode } from 'acorn'
import type { Severity } from '../../finding.ts'
import type { Constants } from './constants.ts'
import type { Binding } from './module.ts'
import { isRelative } from './modules.ts'
import { DEFINER, SDK_PACKAGE } from './recognize.ts'
import type { Declared } from './scope.ts'
import { namesIn, rootName, withoutTypes } from './syntax.ts'
import { Definition } from './values.ts'

const NEVER_A_DEFINITION = /Function|Class|^NewExpression$|^TS/

/** An import that is the project's own, such as `../shared` or the alias `@/lib`, and not a package. */
const isOwn = (source: string) => isRelative(source) || /^(@\/|[~#$])/.test(source)

function codeOf(binding: Binding): AnyNode | undefined {
  if (binding.kind === 'import') return undefined
  if (binding.kind === 'constant') return withoutTypes(binding.init)
  return binding.code.type === 'VariableDeclarator' ? (binding.code.init ?? binding.code) : binding.code
}

/** Whether its code, or any code that this names, has one of the SDK's `define` functions. */
function reachesDefiner(constants: Constants, start: Declared): boolean {
  // A client names finished definitions and is none itself, but `isTest ? a : b` is one.
  const isChoice = /^(Conditional|Logical)Expression$/.test(codeOf(start.binding)?.type ?? '')
  const reached = new Map([[start.binding, start.module]])
  for (const [binding, module] of reached) {
    if (binding.kind === 'import' && binding.source === SDK_PACKAGE && DEFINER.test(binding.name)) return true
    const code = codeOf(binding)
    for (const name of code ? namesIn(code) : []) {
      if (DEFINER.test(name)) return true
      const local = module.bindings.get(name)
      const declared = local && constants.declarationOf({ module, binding: local })
      if (!declared || (!isChoice && constants.valueOf(declared) instanceof Definition)) continue
      reached.set(declared.binding, declared.module)
    }
  }
  return false
}

function callsUnfollowedImport(constants: Constants, { module }: Declared, code: AnyNode): boolean {
  const local = code.type === 'CallExpression' && module.bindings.get(rootName(code.callee) ?? '')
  const callee = local ? constants.declarationOf({ module, binding: local })?.binding : undefined
  return callee?.kind === 'import' && isOwn(callee.source)
}

/** How bad it is that an export can't be read. Undefined if it is no definition. */
export function severityOfUnread(constants: Constants, exported: Declared): Severity | undefined {
  const declared = constants.declarationOf(exported)
  if (!declared) return undefined
  const { binding } = declared
  if (binding.kind === 'import') {
    if (binding.source === SDK_PACKAGE || binding.name === '*') return undefined
    return isOwn(binding.source) ? 'error' : 'warning'
  }
  const code = codeOf(binding)!
  if (NEVER_A_DEFINITION.test(code.type)) return undefined
  if (reachesDefiner(constants, declared)) return 'error'
  return callsUnfollowedImport(constants, declared, code) ? 'warning' : undefined
}
