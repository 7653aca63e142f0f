<script lang="ts">
  import Banner from '../../ui/Banner.svelte'
  import CopyButton from '../../ui/CopyButton.svelte'
  import Empty from '../../ui/Empty.svelte'
  import FindingList from '../../ui/FindingList.svelte'
  import Pane from '../../ui/Pane.svelte'
  import ProgressBar from '../../ui/ProgressBar.svelte'
  import { verification, verifier } from '../verifier.svelte.ts'
  import Evidence from './Evidence.svelte'
  import { applyFix } from './fixes.ts'
  import RequestAnswer from './RequestAnswer.svelte'
  import { loadExample, TOKEN_EXAMPLES } from './examples.ts'
  import { viewRequest, inspection, isLive } from './state.svelte.ts'
  import Verdict from './Verdict.svelte'

  const PROFILES = {
    generic: 'By the rules of RFC 7519',
    clerk: "As Clerk's SDK would decide",
    tinybird: 'As Tinybird would decide',
  }
  const { request, report, explanation, isAtStatedTime, evidence = [], findings = [] } = $derived(inspection.fields)
  /** A request that Clerk does not judge leads only where it has no token. */
  const answered = $derived(request?.clerk || !report ? request : undefined)
  const hint = $derived(request?.clerk ? PROFILES.clerk : report && PROFILES[report.profile])

  async function openInPipes() {
    const token = report?.token ?? ''
    const [curl, { showCall }] = await Promise.all([
      verifier.call((api) => api.curlOf(viewRequest(), inspection.fields.selected ?? 0)),
      import('../pipes/open-from-elsewhere.ts'),
    ])
    if (curl) await showCall(curl, token)
  }
</script>

<Pane title="Verdict" region="Verdict" {hint}>
  {#snippet tools()}
    {#if request?.url.includes('/v0/pipes/')}
      <button class="quiet" onclick={openInPipes}>Open in Pipes</button>
    {:else if report?.kind.startsWith('tinybird')}
      {@const { token } = report}
      <button class="quiet" onclick={async () => (await import('../pipes/open-from-elsewhere.ts')).tryOnPipe(token)}>
        Try on a pipe
      </button>
    {/if}
    {#if report || request}<CopyButton
        label="Copy report"
        text={() => verifier.call((api) => api.report(viewRequest()))}
      />{/if}
  {/snippet}
  {#if verification.progress}
    <ProgressBar {...verification.progress} />
  {:else if inspection.failure}
    <Banner mark="unknown" title="No answer"><p>{inspection.failure}</p></Banner>
  {:else if report || request}
    {#if answered}<RequestAnswer request={answered} />{/if}
    {#if report && explanation}
      <Verdict {report} {explanation} {evidence} {isAtStatedTime} saidAbove={answered?.findings} />
    {:else}
      <Evidence {evidence} />
    {/if}
  {:else if evidence.length > 0}
    <Banner mark="info" title="What this error means">
      <FindingList findings={evidence} unmarked onfix={applyFix} />
    </Banner>
    <p class="muted padded">Paste the token or the whole request beside it to check them against each other.</p>
  {:else if findings.length > 0}
    <Banner mark="unknown" title="No token"><FindingList {findings} unmarked onfix={applyFix} /></Banner>
  {:else if isLive()}
    <Empty title="Use the page, or reload it">
      <p>
        The newest refused request is explained here. With your key, under Key and settings, signatures are checked too.
      </p>
    </Empty>
  {:else}
    <Empty title="Paste a token, a request or an error to see why it fails">
      <p>
        Clerk, Tinybird, Auth0, Entra, Cognito, Firebase, Supabase or any other JWT. Or start from an example, signed
        here with a throwaway key:
      </p>
      <div class="row">
        {#each TOKEN_EXAMPLES as [name, title] (name)}
          <button onclick={() => loadExample(name)}>{title}</button>
        {/each}
      </div>
    </Empty>
  {/if}
</Pane>
