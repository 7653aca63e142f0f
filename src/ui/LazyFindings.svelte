<script lang="ts">
  import type { Finding, FixAction } from '../lib/finding.ts'

  interface Props {
    findings: Finding[]
    onfix: (action: FixAction) => void
  }
  const { findings, onfix }: Props = $props()
</script>

<!-- For the first load: most pastes have nothing to list. -->
{#if findings.length > 0}
  {#await import('./FindingList.svelte') then { default: FindingList }}<FindingList {findings} {onfix} />{/await}
{/if}
