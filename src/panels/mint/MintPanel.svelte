<script lang="ts">
  import Split from '../../ui/Split.svelte'
  import MintedToken from './MintedToken.svelte'
  import SigningPane from './SigningPane.svelte'
  import { followDraft } from './state.svelte.ts'
  import TemplatePane from './TemplatePane.svelte'
  import UserPane from './UserPane.svelte'

  followDraft()
</script>

<Split name="test user" direction="row" initial={27}>
  {#snippet first()}<div class="input-column side"><UserPane /></div>{/snippet}
  {#snippet second()}
    <Split name="template and claims" direction="row" initial={50}>
      {#snippet first()}
        <div class="input-column side">
          <TemplatePane />
          <SigningPane />
        </div>
      {/snippet}
      {#snippet second()}<MintedToken />{/snippet}
    </Split>
  {/snippet}
</Split>
