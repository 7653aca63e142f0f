import type { PipeParameter } from '../../../lib/tinybird/project/parameters.ts'

/** With no more than this many parameters, only those that start with _ are folded. */
const FEW = 6

export const isRequired = (parameter: PipeParameter) => parameter.required && parameter.default === undefined

/** Fixed, required and `leading` parameters come first, in that order. With many parameters, the rest can be folded. */
export function arrange(parameters: PipeParameter[], fixed: string[], leading: string[]) {
  const groups = [
    parameters.filter(({ name }) => fixed.includes(name)),
    parameters.filter(isRequired),
    parameters.filter(({ name }) => leading.includes(name)),
    parameters.length <= FEW ? parameters.filter(({ name }) => !name.startsWith('_')) : [],
  ]
  const main = [...new Set(groups.flat())]
  return { main, folded: parameters.filter((each) => !main.includes(each)) }
}
