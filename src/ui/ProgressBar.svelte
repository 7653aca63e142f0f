<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    label: string
    done?: number
    /** Zero where it is not known. */
    total?: number
    children?: Snippet
  }
  const { label, done = 0, total = 0, children }: Props = $props()
</script>

<div class="row padded">
  {#if total > 0}<progress aria-label={label} value={done} max={total}></progress>{:else}<progress aria-label={label}
    ></progress>{/if}
  <span class="muted">{label}…</span>
  {@render children?.()}
</div>

<style>
  progress {
    width: 120px;
    height: 4px;
    overflow: hidden;
    border: 0;
    border-radius: 2px;
    appearance: none;
    background: var(--line);
  }
  progress::-webkit-progress-bar {
    background: none;
  }
  progress::-webkit-progress-value {
    background: var(--accent);
  }
  progress[value]::-moz-progress-bar {
    background: var(--accent);
  }
  progress:indeterminate {
    background: linear-gradient(var(--accent) 0 0) 0 / 30% no-repeat var(--line);
    animation: slide 1s ease-in-out infinite alternate;
  }
  @keyframes slide {
    to {
      background-position: 100%;
    }
  }
  @media (prefers-reduced-motion) {
    progress:indeterminate {
      animation: none;
    }
  }
</style>
