<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { FixAction, Location } from '../../../lib/finding.ts'
  import Prose from '../../../ui/Prose.svelte'
  import { applyPipeFix } from '../fixes.ts'
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    /** What went wrong. Its first sentence is the headline. */
    cause: string
    location?: Location
    /** Names the place, in place of its line and column. */
    placeName?: string
    action?: FixAction
    children?: Snippet
  }
  const { cause, location, placeName, action, children }: Props = $props()

  const pipes = getPipes()
  const [headline = '', ...rest] = $derived(cause.split(/(?<=[\w"'`)\]][.?]) (?=[A-Z])/))

  function placeOf({ file, line, column }: Location): string {
    const lineName = file === pipes.project.file ? 'Line' : `${file}, line`
    return `${lineName} ${line}, column ${column}`
  }
</script>

<div class="stack failure">
  <h3 class:isLong={headline.length > 140}><Prose text={headline} /></h3>
  {#if rest.length > 0}<p><Prose text={rest.join(' ')} /></p>{/if}
  {#if location}
    <p><button class="link" onclick={() => pipes.display.reveal(location)}>{placeName ?? placeOf(location)}</button></p>
  {/if}
  {#if action}
    <p class="fix">
      <button class="primary" onclick={() => applyPipeFix(pipes, action)}>{action.label}</button>
      {#if action.type === 'add-scope'}<span>Signs a new token that {action.effect}.</span>{/if}
    </p>
  {/if}
  {@render children?.()}
</div>

<style>
  .failure {
    gap: 6px;
    padding: 14px var(--gutter);
    border-bottom: var(--hairline);
    overflow-wrap: anywhere;
  }
  h3 {
    font-size: 15px;
    line-height: 1.4;
  }
  .isLong {
    font-size: inherit;
  }
  h3 :global(code) {
    font-size: 0.92em;
    font-weight: inherit;
  }
  .fix {
    display: flex;
    gap: 12px;
    align-items: center;
    margin-top: 4px;
  }
</style>
