<script lang="ts">
  import type { Failure } from '../../../lib/tinybird/endpoint/chain.ts'
  import type { Location } from '../../../lib/finding.ts'
  import Banner from '../../../ui/Banner.svelte'
  import Prose from '../../../ui/Prose.svelte'
  import { applyPipeFix } from '../actions.svelte.ts'
  import { project } from '../project.svelte.ts'
  import { reveal } from '../view.svelte.ts'

  interface Props {
    failure: Failure
    subject?: string
  }
  const { failure, subject }: Props = $props()

  const { status, error, body, cause, location, isUnknown, action } = $derived(failure)
  const placeOf = ({ file, line, column }: Location) =>
    `${file === project.file ? 'Line' : `${file}, line`} ${line}, column ${column}`
</script>

<Banner mark={isUnknown ? 'unknown' : 'bad'} title={isUnknown ? 'Unknown' : `HTTP ${status}`} {subject}>
  <p>
    {#if location}
      <button class="link" onclick={() => reveal(location)}>
        {placeOf(location)}:
      </button>
    {/if}
    <Prose text={cause} />
  </p>
  {#if action}
    <p>
      <button onclick={() => applyPipeFix(action)}>{action.label}</button>
      {#if action.type === 'add-scope'}Signs a new token that {action.effect}.{/if}
    </p>
  {/if}
  <!-- Only a template's own failures have a body whose wording is known. -->
  {#if !isUnknown && !cause.startsWith(error)}<pre class="muted">{JSON.stringify(body ?? { error })}</pre>{/if}
</Banner>
