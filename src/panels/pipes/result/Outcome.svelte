<script lang="ts">
  import type { Check } from '../../../lib/jwt/verify/types.ts'
  import type { CallView } from '../../../workers/pipes/types.ts'
  import Banner from '../../../ui/Banner.svelte'
  import Prose from '../../../ui/Prose.svelte'
  import { project } from '../project.svelte.ts'
  import { request } from '../request.svelte.ts'
  import FailureBanner from './FailureBanner.svelte'

  interface Props {
    call: CallView
    /** The audit's verdict, where it is shown as a step below. */
    isolation?: Check['status']
  }
  const { call, isolation }: Props = $props()

  const subject = $derived(project.isScratch ? undefined : call.name)
  const doubts = $derived(
    call.steps.filter(({ status }) => status === 'unknown').flatMap(({ findings }) => findings.slice(0, 1)),
  )
  const headline = $derived.by(() => {
    const status = doubts.length > 0 ? 'HTTP 200, unverified' : 'HTTP 200'
    if (isolation === 'failed') return { mark: 'warn', title: `${status}, but the endpoint leaks` } as const
    if (isolation === 'unknown') return { mark: 'unknown', title: `${status}, isolation not proven` } as const
    return { mark: doubts.length > 0 ? 'unknown' : 'good', title: status } as const
  })
</script>

{#if request.missingPipe}
  <Banner mark="bad" title="HTTP 404">
    <p>This project has no pipe named {request.missingPipe}. Below is {call.name}, with the same parameters.</p>
  </Banner>
{:else if call.failure}
  <FailureBanner failure={call.failure} {subject} />
{:else if call.otherType}
  <Banner mark="info" title="Not an endpoint" {subject}>
    <p>A {call.otherType} pipe cannot be called (404). Below is the SQL that it runs.</p>
  </Banner>
{:else}
  <Banner {...headline} {subject}>
    {#each doubts as { message, fix }, i (i)}<p>
        <Prose text={message} /> <span class="muted"><Prose text={fix} /></span>
      </p>{/each}
  </Banner>
{/if}
