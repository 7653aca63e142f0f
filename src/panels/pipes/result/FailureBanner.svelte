<script lang="ts">
  import type { Failure } from '../../lib/endpoint/preview.ts'
  import type { Location } from '../../lib/finding.ts'
  import Banner from '../../ui/Banner.svelte'

  interface Props {
    failure: Failure
    onreveal: (location: Location) => void
  }
  const { failure, onreveal }: Props = $props()

  const { status, body, cause, location, isUnknown } = $derived(failure)
</script>

<Banner mark={isUnknown ? 'unknown' : 'bad'} title={isUnknown ? 'Unknown' : `HTTP ${status}`}>
  <p>
    {#if location}
      <button class="link" onclick={() => onreveal(location)}>Line {location.line}, column {location.column}:</button>
    {/if}
    {cause}
  </p>
  {#if !isUnknown}<pre class="muted">{body}</pre>{/if}
</Banner>
