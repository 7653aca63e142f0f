import type { OpenProject } from './project/open-project.svelte.ts'

/** For a costly part of the panel: whether it may draw the open project. Each gets a task of its own, so none is long. */
export function drawnInOwnTask(project: OpenProject): () => boolean {
  let drawnId = $state(project.id)
  $effect(() => {
    const next = project.id
    const timer = setTimeout(() => (drawnId = next))
    return () => clearTimeout(timer)
  })
  return () => drawnId === project.id
}
