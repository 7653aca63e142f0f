<script lang="ts">
  import { clock, isoTime } from '../../ui/clock.svelte.ts'
  import Menu from '../../ui/Menu.svelte'
  import { host } from '../host.svelte.ts'
  import { navigation } from '../navigation.svelte.ts'
  import { inspection } from '../token/state.svelte.ts'

  const { report, explanation } = $derived(navigation.panel === 'Token' ? inspection.fields : {})
  const at = $derived(clock.timeSetFor(report?.token))
  const shown = $derived(at === undefined ? '' : isoTime(at))
  const liveLabel = $derived(host.isDevTools ? 'Clock' : 'Clock: now')
  let wasOpened = $state(false)
</script>

<Menu label={shown ? `Clock: ${shown.slice(-8)}` : liveLabel} isMarked={!!shown} onopen={() => (wasOpened = true)}>
  {#if wasOpened}
    {#await import('./ClockForm.svelte') then { default: ClockForm }}
      <ClockForm {shown} token={report?.token} issuedAt={explanation?.issuedAt} />
    {/await}
  {/if}
</Menu>
