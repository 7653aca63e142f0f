<script lang="ts">
  import Mark from '../../../ui/Mark.svelte'
  import type { TokenSummary } from '../../../workers/pipes/types.ts'
  import { navigation } from '../../navigation.svelte.ts'
  import { replaceToken } from '../../token/replace.svelte.ts'
  import { paste } from '../../token/state.svelte.ts'
  import type { HeldToken } from './token.svelte.ts'

  interface Props {
    summary: TokenSummary
    held: HeldToken
  }
  const { summary, held }: Props = $props()

  const MARKS = { verified: 'good', unverified: 'unknown', refused: 'bad' } as const
  const origin = $derived.by(() => {
    const from = held.source === 'typed' ? '' : `, from ${held.source}`
    return held.added.length > 0 ? `${from}, signed again to add ${held.added.join(', ')}` : from
  })

  function open() {
    if (paste.text === summary.text && !paste.attachment) navigation.panel = 'Token'
    else replaceToken(summary.text)
  }
</script>

<button class="link" title="Open it in Token. {summary.name}: {summary.detail}{origin}" onclick={open}>
  <Mark name={MARKS[summary.state]} label={summary.state} />
  <span class="name">{summary.name}</span>
  <span class="muted">{summary.detail}{origin}</span>
</button>

<style>
  button.link {
    flex: 1;
    min-height: 24px;
    overflow: hidden;
    color: var(--muted);
    text-decoration: none;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .name {
    margin-inline: 3px 4px;
    color: var(--text);
  }
  button:hover .name {
    text-decoration: underline;
  }
</style>
