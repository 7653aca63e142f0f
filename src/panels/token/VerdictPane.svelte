<script lang="ts">
  import Answer from '../../ui/Answer.svelte'
  import Banner from '../../ui/Banner.svelte'
  import ClockNote from '../../ui/ClockNote.svelte'
  import CopyButton from '../../ui/CopyButton.svelte'
  import OtherFindings from '../../ui/OtherFindings.svelte'
  import ProgressBar from '../../ui/ProgressBar.svelte'
  import Prose from '../../ui/Prose.svelte'
  import { verification, verifier } from '../verifier.svelte.ts'
  import { applyFix } from './fixes.ts'
  import { prepareToPaste } from './inputs.svelte.ts'
  import { isCaseShown } from './replace.svelte.ts'
  import { inspection, isLive, paste, viewRequest } from './state.svelte.ts'

  const { diagnosis, loop, request, report, findings = [] } = $derived(inspection.fields)
  const address = $derived(request && `${request.method} ${request.url.replace(/^\w+:\/\/|\?.*/gs, '')}`)
  const subject = $derived(loop?.page ?? address ?? report?.label)
  /** The backend's own name for the failure, which is what its log shows. */
  const code = $derived(request?.clerk?.reason ?? request?.recorded?.reason ?? report?.reason)
  /** An error status that isn't a refusal, such as a 500. The diagnosis is then only about the token. */
  const isOtherError = $derived(
    (request?.status ?? 0) >= 400 && (diagnosis?.outcome === 'accepted' || diagnosis?.outcome === 'unverified'),
  )
  /** A file and the live log have no box to add to. */
  const next = $derived(
    diagnosis?.next?.into === 'token' && (paste.attachment || isLive()) ? undefined : diagnosis?.next,
  )

  /** Every example is signed with a throwaway key, and that is never its lesson. */
  const suspects = $derived(diagnosis?.suspects.filter(({ code }) => code !== 'key-throwaway' || !isCaseShown()) ?? [])

  const pipes = () => import('../pipes/open-from-elsewhere.ts')

  async function openInPipes() {
    const token = report?.token ?? ''
    const row = inspection.fields.selected ?? 0
    const [curl, { showCall }] = await Promise.all([verifier.call((api) => api.curlOf(viewRequest(), row)), pipes()])
    if (curl) await showCall(curl, token)
  }
</script>

{#snippet tools()}
  {#if request?.url.includes('/v0/pipes/')}
    <button class="quiet" onclick={openInPipes}>Open in Pipes</button>
  {:else if report?.kind.startsWith('tinybird')}
    {@const { token } = report}
    <button class="quiet" onclick={async () => (await pipes()).tryOnPipe(token)}>Try on a pipe</button>
  {/if}
  <CopyButton label="Copy report" text={() => verifier.call((api) => api.report(viewRequest()))} />
{/snippet}

<section aria-label="Verdict">
  {#if verification.progress}
    <ProgressBar {...verification.progress} />
  {:else if inspection.failure}
    <Banner mark="unknown" title="No answer" headline={inspection.failure} />
  {:else if diagnosis}
    <Answer
      diagnosis={{ ...diagnosis, suspects }}
      {subject}
      code={loop ? undefined : code}
      {tools}
      onfix={applyFix}
      onnext={next && (() => prepareToPaste(next.into))}
    >
      {#if isOtherError}
        <p>The request failed with {request?.status}. Your server's log should say why.</p>
      {/if}
      <ClockNote subject={report?.token} />
    </Answer>
    {#if loop}
      {#await import('./list/LoopSequence.svelte') then { default: LoopSequence }}<LoopSequence {loop} />{/await}
    {/if}
  {:else if findings[0]}
    {@const { message, fix, action } = findings[0]}
    <Banner mark="skipped" title="No token" headline={message}>
      {#if fix}<p><Prose text={fix} /></p>{/if}
      {#if action}<p><button class="primary" onclick={() => applyFix(action)}>{action.label}</button></p>{/if}
    </Banner>
    <OtherFindings findings={findings.slice(1)} onfix={applyFix} />
  {:else if isLive()}
    <Banner mark="skipped" title="Waiting for requests" headline="Use the page, or reload it.">
      <p class="muted">The newest refused request is explained here. Add your key to check signatures too.</p>
    </Banner>
  {/if}
</section>
