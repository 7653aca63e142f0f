import { project } from './project.svelte.ts'

/** For a costly part of the panel: whether it may draw the open project. Each gets a task of its own, so none is long. */
export function drawnInOwnTask(): () => boolean {
  const id = $derived(project.data.id)
  let drawnId = $state(project.data.id)
  $effect(() => {
    const next = id
    const timer = setTimeout(() => (drawnId = next))
    return () => clearTimeout(timer)
  })
  return () => drawnId === id
}
