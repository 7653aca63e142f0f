import { cached } from '../../memo.ts'
import type { Location } from '../../finding.ts'
import { Evaluator, Global, memberOf, type Environment } from './evaluate.ts'
import { SDK } from './library.ts'
import { Module, type Binding } from './module.ts'
import type { Modules } from './modules.ts'
import { SDK_PACKAGE } from './recognize.ts'
import { exportsOf, sourceOf, type Declared, type Exports } from './scope.ts'
import { withoutTypes } from './syntax.ts'
import { Text } from './text.ts'
import { attempt, Unreadable } from './unreadable.ts'
import { Definition, Fields, Opaque, type Value } from './values.ts'

const MAX_DEPTH = 400
/** In characters, spans and items, over all values. Constants that double each other soon reach it. */
const MAX_TOTAL_SIZE = 10_000_000
const SIZE_OF_AN_OBJECT = 10

function sizeOf(value: Value): number {
  if (value instanceof Text) return value.value.length / SIZE_OF_AN_OBJECT + value.spans.length * SIZE_OF_AN_OBJECT
  if (value instanceof Fields) return value.slots.size * SIZE_OF_AN_OBJECT
  return Array.isArray(value) ? value.length * SIZE_OF_AN_OBJECT : 1
}

/** What `import * as` gives. */
class WholeModule extends Opaque {
  readonly member: Opaque['member']

  constructor(member: Opaque['member']) {
    super()
    this.member = member
  }
}

/** The values of the top-level names in a project's modules. Each is worked out once, when it is first needed. */
export class Constants implements Environment {
  readonly modules: Modules
  readonly #values = new Map<Binding, Value>()
  readonly #changed = new Set<Binding>()
  readonly #started = new Set<Binding>()
  readonly #exports = new Map<Module, Exports>()
  readonly #isPasted: boolean
  #depth = 0
  #totalSize = 0

  /** Pasted text may use the SDK's names without importing them. */
  constructor(modules: Modules, isPasted: boolean) {
    this.modules = modules
    this.#isPasted = isPasted
  }

  exportsOf(module: Module): Exports {
    return cached(this.#exports, module, () => exportsOf(this.modules, module))
  }

  /** Follows imports to where a name is declared, or to the last import that can't be followed. */
  declarationOf(start: Declared): Declared | undefined {
    const seen = new Set<Binding>()
    let current: Declared | undefined = start
    while (current?.binding.kind === 'import' && !seen.has(current.binding)) {
      seen.add(current.binding)
      const source = sourceOf(this.modules, current.module, current.binding)
      if (!(source instanceof Module) || current.binding.name === '*') break
      current = this.exportsOf(source).named.get(current.binding.name)
    }
    return current
  }

  /** A module may change a definition, or a value that it imports. Call this before any value is worked out. */
  noteChangesBy(module: Module) {
    for (const name of module.changedOnLoad) {
      const binding = module.bindings.get(name)
      const declared = binding && this.declarationOf({ module, binding })
      if (declared) this.#changed.add(declared.binding)
    }
  }

  #mayChange({ module, binding }: Declared, value: Value): boolean {
    if (value instanceof Definition) return this.#changed.has(binding)
    const isChangeable = value instanceof Fields || Array.isArray(value)
    return isChangeable && (this.#changed.has(binding) || module.mayChange(module.nameOf(binding)))
  }

  withinLimits(at: Location, step: () => Value): Value {
    if (this.#depth >= MAX_DEPTH) throw new Unreadable(`it is nested more than ${MAX_DEPTH} levels deep`, at)
    if (this.#totalSize > MAX_TOTAL_SIZE) throw new Unreadable("the project's values are too large to read", at)
    this.#depth++
    try {
      const value = step()
      this.#totalSize += sizeOf(value)
      return value
    } finally {
      this.#depth--
    }
  }

  valueOfName(module: Module, name: string, at: Location): Value {
    const binding = module.bindings.get(name)
    if (binding) return this.valueOf({ module, binding })
    const ofSdk = this.#isPasted ? SDK.member(name, at) : undefined
    const isKnown = ofSdk && !(ofSdk instanceof Unreadable)
    return isKnown ? ofSdk : new Global(`it needs ${name}, which this file doesn't declare`, at)
  }

  valueOf({ module, binding }: Declared): Value {
    if (this.#values.has(binding)) return this.#values.get(binding)
    const at = module.locationOf(binding.node)
    const name = module.nameOf(binding)
    if (this.#started.has(binding)) return new Unreadable(`${name} depends on itself`, at)
    this.#started.add(binding)
    let value = attempt(() => this.withinLimits(at, () => this.#workOut(module, binding, at)))
    if (this.#mayChange({ module, binding }, value)) value = new Unreadable(`code may change ${name} later`, at)
    this.#values.set(binding, value)
    return value
  }

  #workOut(module: Module, binding: Binding, at: Location): Value {
    if (binding.kind === 'import') return this.#imported(module, binding, at)
    const isCode = binding.kind === 'code' || /Function/.test(withoutTypes(binding.init).type)
    if (isCode) return new Unreadable(`it needs ${module.nameOf(binding)}, which is not a constant`, at)
    const slot = new Evaluator(module, this).slot(binding.init)
    return binding.key === undefined ? slot.content : memberOf(slot, binding.key, at)
  }

  #imported(module: Module, binding: Binding & { kind: 'import' }, at: Location): Value {
    const whole = binding.source === SDK_PACKAGE ? SDK : this.#whole(sourceOf(this.modules, module, binding))
    return binding.name === '*' ? whole : whole.member(binding.name, at)
  }

  #whole(module: Module | Unreadable): Opaque {
    if (module instanceof Unreadable) throw module
    return new WholeModule((name, at) => {
      const { named, hasSdk, unfollowed } = this.exportsOf(module)
      const declared = named.get(name)
      if (declared) return this.valueOf(declared)
      if (hasSdk) return SDK.member(name, at)
      return unfollowed[0] ?? new Unreadable(`${module.path} doesn't export ${name}`, at)
    })
  }
}
