<script lang="ts">
  import type { KeysView } from '../../workers/token/types.ts'
  import CopyButton from '../../ui/CopyButton.svelte'
  import Mark from '../../ui/Mark.svelte'
  import { navigation } from '../navigation.svelte.ts'
  import { selectRow } from '../token/state.svelte.ts'

  interface Props {
    card: KeysView['keys'][number]
    /** There are tokens in the Token panel. */
    hasTokens: boolean
  }
  const { card, hasTokens }: Props = $props()

  // The type often has the size in it, as "RSA 2048" does.
  const size = $derived(card.bits && !card.type.includes(String(card.bits)) ? `${card.bits} bits · ` : '')

  function showToken(selected: number, chosenToken: number) {
    selectRow(selected, chosenToken)
    navigation.panel = 'Token'
  }
</script>

<li class="stack padded">
  <div class="row">
    <h2>{card.type}</h2>
    <span class="muted origin">
      {size}{card.form}{card.name ? ` · ${card.name}` : ''}
      {#if card.isThrowaway}· <Mark name="warn" /> a throwaway key, made here{/if}
      {#if card.isPrivate}· <Mark name="warn" /> private, but the copy buttons give only its public half{/if}
    </span>
    <div>
      {#each Object.entries(card.exports) as [form, text] (form)}
        <CopyButton label="Copy {form}" text={() => text} />
      {/each}
    </div>
  </div>
  <dl class="fields">
    <dt>kid</dt>
    <dd class={card.kid ? 'mono' : 'muted'}>{card.kid ?? 'None, so we try it for every token'}</dd>
    <dt>Thumbprint</dt>
    <dd class="mono">{card.thumbprint}</dd>
    {#if hasTokens}
      <dt>Verifies</dt>
      <dd>
        {#each card.verified as { selected, chosenToken, label, subject }, i (i)}
          <p>
            <Mark name="good" />
            <button class="link" onclick={() => showToken(selected, chosenToken)}>{label} {subject}</button>
          </p>
        {:else}
          <span class="muted">None of your tokens</span>
        {/each}
        {#if card.verifiedCount > card.verified.length}
          <p class="muted">and {(card.verifiedCount - card.verified.length).toLocaleString()} more</p>
        {/if}
      </dd>
    {/if}
  </dl>
</li>

<style>
  li {
    gap: 4px;
    padding-block: 12px;
    border-bottom: var(--hairline);
  }
  .origin {
    flex: 1 1 180px;
  }
  dl {
    grid-template-columns: 84px minmax(0, 1fr);
    row-gap: 2px;
  }
  .row {
    gap: 0 8px;
    align-items: baseline;
  }
  .row > div {
    margin-inline: -7px;
  }
</style>
