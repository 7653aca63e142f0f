<script lang="ts">
  import { clock, isoTime } from '../../ui/clock.svelte.ts'
  import Menu from '../../ui/Menu.svelte'
  import { host } from '../host.svelte.ts'
  import { navigation } from '../navigation.svelte.ts'
  import { inspection } from '../token/state.svelte.ts'
  import { verifier } from '../verifier.svelte.ts'

  /** What is being typed; undefined while the field just shows the clock. */
  let typed = $state<string>()
  let isUnreadable = $state(false)
  const { report, explanation } = $derived(navigation.panel === 'Token' ? inspection.fields : {})
  const at = $derived(clock.timeSetFor(report?.token))
  const pinned = $derived(at === undefined ? '' : isoTime(at))
  const liveLabel = $derived(host.isDevTools ? 'Clock' : 'Clock: now')

  async function pin(text: string) {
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

<Menu label={pinned ? `Clock: ${pinned.slice(-8)}` : liveLabel} isMarked={!!pinned}>
  <div class="stack padded">
    <label class="stack">
      Check tokens as if it were
      <input
        class="mono"
        placeholder="YYYY-MM-DD hh:mm:ss"
        value={typed ?? pinned}
        aria-invalid={isUnreadable}
        oninput={({ currentTarget }) => pin(currentTarget.value)}
        {onblur}
      />
    </label>
    <p class="muted">
      {isUnreadable ? "We can't read that. " : ''}Enter a date and time, or Unix seconds. Without a zone, it's UTC.
    </p>
  </div>
  {#if report && explanation?.issuedAt !== undefined}
    {@const { issuedAt } = explanation}
    <button onclick={() => clock.stopFor(report.token, issuedAt)}>Use the start of this token's life</button>
  {/if}
  <button disabled={!pinned} onclick={() => clock.set()}>Use the current time</button>
</Menu>
