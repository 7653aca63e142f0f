<script lang="ts">
  import type { Snippet } from 'svelte'
  import Pane from '../../ui/Pane.svelte'
  import { getPipes } from './instance.svelte.ts'

  interface Props {
    title: string
    region?: string
    hint?: string
    scrollsInside?: boolean
    actions?: Snippet
    children: Snippet
  }
  const { title, region = title, hint, scrollsInside, actions, children }: Props = $props()

  const { display } = getPipes()

  // A link in the view goes with the view, and would leave the focus nowhere.
  $effect(() => () => {
    requestAnimationFrame(() => {
      if (document.activeElement !== document.body) return
      document.querySelector<HTMLElement>('main [role=tab][aria-selected=true]')?.focus()
    })
  })
</script>

<Pane {title} {region} {hint} {scrollsInside}>
  {#snippet tools()}
    {@render actions?.()}
    <button class="quiet back" onclick={() => display.show('Editor')}>Back to the editor</button>
  {/snippet}
  {@render children()}
</Pane>

<style>
  @media (width < 800px) {
    .back {
      display: none;
    }
  }
</style>
