<script lang="ts">
  import Banner from '../../ui/Banner.svelte'
  import Empty from '../../ui/Empty.svelte'
  import FindingList from '../../ui/FindingList.svelte'
  import Pane from '../../ui/Pane.svelte'
  import { loadExample, TOKEN_EXAMPLES } from './examples.ts'
  import { inspection } from './state.svelte.ts'
  import Verdict from './Verdict.svelte'

  const PROFILES = {
    generic: 'By the rules of RFC 7519',
    clerk: "As Clerk's SDK would decide",
    tinybird: 'As Tinybird would decide',
  }
  const { report, explanation, findings = [] } = $derived(inspection.fields)
</script>

<Pane title="Verdict" region="Verdict" hint={report && PROFILES[report.profile]}>
  {#if inspection.failure}
    <Banner mark="unknown" title="No answer"><p>{inspection.failure}</p></Banner>
  {:else if report && explanation}
    <Verdict {report} {explanation} />
    {#if findings.length > 0}<div class="padded notes"><FindingList {findings} /></div>{/if}
  {:else if findings.length > 0}
    <Banner mark="unknown" title="No token"><FindingList {findings} /></Banner>
  {:else}
    <Empty title="Paste a token to see what it is and why it fails">
      <p>
        Clerk tokens, Tinybird tokens and any other JWT. Or start from an example, signed here with a throwaway key:
      </p>
      <div class="row">
        {#each TOKEN_EXAMPLES as [name, title] (name)}
          <button onclick={() => loadExample(name)}>{title}</button>
        {/each}
      </div>
    </Empty>
  {/if}
</Pane>

<style>
  .notes {
    border-top: var(--hairline);
  }
</style>
