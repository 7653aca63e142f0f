<script lang="ts">
  import type { RequestReport } from '../../lib/inspect/types.ts'
  import Banner from '../../ui/Banner.svelte'
  import FindingList from '../../ui/FindingList.svelte'
  import { ANSWERS } from '../../ui/verdicts.ts'
  import { applyFix } from './fixes.ts'

  interface Props {
    request: RequestReport
  }
  const { request }: Props = $props()

  const { method, url, status, clerk, recorded, findings } = $derived(request)
  const subject = $derived(`${method} ${url.replace(/^\w+:\/\/|\?.*/gs, '')}${status ? `, answered ${status}` : ''}`)
</script>

<Banner {...clerk ? ANSWERS[clerk.status] : { mark: 'info', title: 'Request' }} {subject} code={clerk?.reason}>
  {#if clerk?.status === 'unknown' && recorded?.reason}
    <p>The server's own answer: {recorded.status?.replace('-', ' ') ?? 'refused'}, <code>{recorded.reason}</code></p>
  {/if}
  <FindingList {findings} onfix={applyFix} />
</Banner>
