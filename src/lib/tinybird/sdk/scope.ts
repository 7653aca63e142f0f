// What a name stands for, across imports.
import { Module, type Binding } from './module.ts'
import type { Modules } from './modules.ts'
import { SDK_PACKAGE } from './recognize.ts'
import { Unreadable } from './unreadable.ts'

/** A binding, and the module that it is in. */
export interface Declared {
  module: Module
  binding: Binding
}

/** The module that an import reads from. */
export function sourceOf(modules: Modules, module: Module, binding: Binding & { kind: 'import' }) {
  return modules.import(module, binding.source, module.locationOf(binding.node))
}

export interface Exports {
  named: Map<string, Declared>
  /** It has `export * from '@tinybirdco/sdk'`. */
  hasSdk: boolean
  /** One for each `export *` that can't be followed. */
  unfollowed: Unreadable[]
}

/** What a module exports, through any number of `export *`. The nearest export of a name counts. */
export function exportsOf(modules: Modules, top: Module): Exports {
  const exports: Exports = { named: new Map(), hasSdk: false, unfollowed: [] }
  const reached = new Set([top])
  for (const module of reached) {
    for (const [name, binding] of module.exports) {
      const isPassedOn = module === top || name !== 'default'
      if (isPassedOn && !exports.named.has(name)) exports.named.set(name, { module, binding })
    }
    for (const binding of module.exportsAll) {
      const source = binding.source === SDK_PACKAGE ? undefined : sourceOf(modules, module, binding)
      if (source instanceof Module) reached.add(source)
      else if (source instanceof Unreadable) exports.unfollowed.push(source)
      else exports.hasSdk = true
    }
  }
  return exports
}
