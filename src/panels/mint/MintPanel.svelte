<script lang="ts">
  import Split from '../../ui/Split.svelte'
  import MintedToken from './MintedToken.svelte'
  import SigningPane from './SigningPane.svelte'
  import { followDraft } from './state.svelte.ts'
  import TemplatePane from './TemplatePane.svelte'
  import UserPane from './UserPane.svelte'

  followDraft()
</script>

<div class="mint">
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
</div>

<style>
  .mint {
    display: contents;
  }
  /* In one column, the token comes first, then the forms, then its claims. */
  @media (width < 800px) {
    .mint {
      display: flex;
      flex: none;
      flex-direction: column;
    }
    .mint :global(:is(.split, .part, .answer-column)) {
      display: contents;
    }
    .mint :global(.input-column) {
      flex: none;
      border-bottom: var(--hairline);
    }
    .mint :global(.signed-token) {
      order: -1;
    }
  }
</style>
