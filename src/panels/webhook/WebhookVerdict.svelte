<script lang="ts">
  import type { WebhookReport } from '../../lib/clerk/webhook/verify.ts'
  import type { FixAction } from '../../lib/finding.ts'
  import Answer from '../../ui/Answer.svelte'
  import Banner from '../../ui/Banner.svelte'
  import CheckTable from '../../ui/CheckTable.svelte'
  import { clock } from '../../ui/clock.svelte.ts'
  import ClockNote from '../../ui/ClockNote.svelte'
  import JsonText from '../../ui/JsonText.svelte'
  import { Latest } from '../../ui/latest.svelte.ts'
  import Pane from '../../ui/Pane.svelte'
  import { applyFix } from '../token/fixes.ts'
  import { verifier } from '../verifier.svelte.ts'
  import { diagnoseWebhook, leadingFindings } from './diagnose.ts'
  import { delivery, loadExample, WEBHOOK_EXAMPLES } from './state.svelte.ts'

  const answer = new Latest<WebhookReport | undefined>()
  const report = $derived(answer.value)
  const isEmpty = $derived(!delivery.request.trim() && !delivery.body)
  const describesUser = $derived(/^(user|organizationMembership)\.(?!deleted)/.test(report?.eventType ?? ''))

  $effect(() => {
    const asked = { ...delivery }
    const nowMs = clock.nowFor(asked.request)
    const isClockSet = clock.timeSetFor(asked.request) !== undefined
    answer.request(async () =>
      isEmpty ? undefined : verifier.call((api) => api.checkWebhook(asked, nowMs, isClockSet)),
    )
  })

  const onfix = (action: FixAction) => applyFix(action, delivery.request)
  const useAsTestUser = async (payload: string) => (await import('../mint/state.svelte.ts')).useAsTestUser(payload)
</script>

<div class="answer-column">
  <section aria-label="Verdict">
    {#if answer.failure}
      <Banner mark="unknown" title="No answer" headline={answer.failure} />
    {:else if report}
      <Answer diagnosis={diagnoseWebhook(report)} subject={report.eventType ?? 'Webhook'} code={report.reason} {onfix}>
        <ClockNote subject={delivery.request} />
      </Answer>
      <CheckTable checks={report.checks} shownAbove={leadingFindings(report.checks)} {onfix} />
    {:else}
      <Banner mark="skipped" title="No webhook" headline="Why doesn't this webhook verify?">
        <p class="muted">Paste one from Clerk, or from any other sender that signs with Svix. Or try an example:</p>
        <div class="row">
          {#each WEBHOOK_EXAMPLES as [name, title] (name)}
            <button onclick={() => loadExample(name)}>{title}</button>
          {/each}
        </div>
      </Banner>
    {/if}
  </section>
  {#if report?.payload}
    <Pane title="Event" region="Event">
      {#snippet tools()}
        {#if describesUser}
          <button class="quiet" onclick={() => useAsTestUser(report.payload)}>Use as the test user</button>
        {/if}
      {/snippet}
      <JsonText text={report.payload} />
    </Pane>
  {/if}
</div>
