<script lang="ts">
  import { clock, isoTime } from './clock.svelte.ts'

  interface Props {
    /** The text of the token or webhook that was judged. */
    subject?: string
  }
  const { subject }: Props = $props()

  const at = $derived(clock.timeSetFor(subject))
</script>

{#if at !== undefined}
  <p class="warn">
    <span class="toned">You set the clock to {isoTime(at)} UTC, and this is checked at that time.</span>
    <button class="link" onclick={() => clock.set()}>Back to now</button>
  </p>
{/if}
