<script lang="ts">
  import Split from '../../ui/Split.svelte'
  import OutputPanes from './OutputPanes.svelte'
  import SigningPane from './SigningPane.svelte'
  import { followDraft } from './state.svelte.ts'
  import TemplatePane from './TemplatePane.svelte'
  import UserPane from './UserPane.svelte'

  followDraft()
</script>

{#snippet inputs()}
  <Split name="template and signing" direction="column" initial={66}>
    {#snippet first()}<TemplatePane />{/snippet}
    {#snippet second()}<SigningPane />{/snippet}
  </Split>
{/snippet}

<Split name="test user" direction="row" initial={26}>
  {#snippet first()}<UserPane />{/snippet}
  {#snippet second()}
    <Split name="template and claims" direction="row" initial={52} first={inputs}>
      {#snippet second()}<OutputPanes />{/snippet}
    </Split>
  {/snippet}
</Split>
