<script lang="ts">
  import FindingList from '../../../ui/FindingList.svelte'
  import Pane from '../../../ui/Pane.svelte'
  import { applyPipeFix } from '../actions.svelte.ts'
  import { reveal, view } from '../view.svelte.ts'

  const NOUNS = { error: 'error', warning: 'warning', info: 'note' }
  const { problems = [], problemCounts } = $derived(view.fields)
  const hint = $derived(
    Object.entries(problemCounts ?? {})
      .filter(([, count]) => count > 0)
      .map(([severity, count]) => `${count} ${NOUNS[severity as keyof typeof NOUNS]}${count > 1 ? 's' : ''}`)
      .join(', '),
  )
</script>

<Pane title="Problems" region="Problems" {hint}>
  <div class="padded">
    <FindingList findings={problems} onreveal={reveal} onfix={applyPipeFix} />
    {#if problems.length === 0}<p class="muted">None found.</p>{/if}
  </div>
</Pane>
