<script lang="ts">
  import { clock, isoTime } from '../../../ui/clock.svelte.ts'
</script>

{#if clock.pinned !== undefined}
  <p class="warn">
    <span class="toned">You set the clock, so <code>now()</code> is {isoTime(clock.pinned)} UTC.</span>
    <button class="link" onclick={() => clock.set()}>Back to now</button>
  </p>
{/if}
