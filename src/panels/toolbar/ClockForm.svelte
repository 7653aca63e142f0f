<script lang="ts">
  import { clock } from '../../ui/clock.svelte.ts'
  import { verifier } from '../verifier.svelte.ts'

  interface Props {
    /** The time that is set, or empty while the clock is live. */
    shown: string
    /** The token on screen, and when it was issued. */
    token?: string
    issuedAt?: number
  }
  const { shown, token, issuedAt }: Props = $props()

  /** What is being typed; undefined while the field just shows the clock. */
  let typed = $state<string>()
  let isUnreadable = $state(false)

  async function set(text: string) {
    typed = text
    const time = await verifier.call((api) => api.parseTime(text))
    isUnreadable = time === undefined && text.trim() !== ''
    if (!isUnreadable) clock.set(time)
  }

  function onblur() {
    typed = undefined
    isUnreadable = false
  }
</script>

<div class="stack padded">
  <label class="stack">
    Check tokens as if it were
    <input
      class="mono"
      placeholder="YYYY-MM-DD hh:mm:ss"
      value={typed ?? shown}
      aria-invalid={isUnreadable}
      oninput={({ currentTarget }) => set(currentTarget.value)}
      {onblur}
    />
  </label>
  <p class="muted">
    {isUnreadable ? "We can't read that. " : ''}Enter a date and time, or Unix seconds. Without a zone, it's UTC.
  </p>
</div>
{#if token && issuedAt !== undefined}
  <button onclick={() => clock.stopFor(token, issuedAt)}>Use the time when this token was made</button>
{/if}
<button disabled={!shown} onclick={() => clock.set()}>Use the current time</button>
