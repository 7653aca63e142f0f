<script lang="ts">
  import { clock, isoTime } from '../../../ui/clock.svelte.ts'
  import Mark from '../../../ui/Mark.svelte'
</script>

{#if clock.pinned !== undefined}
  <p>
    <Mark name="info" /> You set the clock, so <code>now()</code> is {isoTime(clock.pinned)} UTC.
    <button class="link" onclick={() => (clock.pinned = undefined)}>Use the real time</button>
  </p>
{/if}
