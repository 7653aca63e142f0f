<script lang="ts">
  import Split from '../../ui/Split.svelte'
  import KeyPane from '../keys/KeyPane.svelte'
  import ClaimsPane from './ClaimsPane.svelte'
  import ExpectationsPane from './ExpectationsPane.svelte'
  import { followInput, inspection } from './state.svelte.ts'
  import TokenPane from './TokenPane.svelte'
  import VerdictPane from './VerdictPane.svelte'

  followInput()
</script>

<Split name="input and answer" direction="row" initial={37}>
  {#snippet first()}
    <Split name="inputs" direction="column" initial={52}>
      {#snippet first()}<TokenPane />{/snippet}
      {#snippet second()}<KeyPane findings={inspection.value?.keyFindings} />{/snippet}
    </Split>
    <ExpectationsPane />
  {/snippet}
  {#snippet second()}
    <Split name="answer" direction="column" initial={59}>
      {#snippet first()}<VerdictPane />{/snippet}
      {#snippet second()}<ClaimsPane />{/snippet}
    </Split>
  {/snippet}
</Split>
