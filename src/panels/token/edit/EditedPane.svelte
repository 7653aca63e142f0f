<script lang="ts" module>
  import type { VerifyApi } from '../../../workers/verify.worker.ts'

  export type Edited = Awaited<ReturnType<VerifyApi['editToken']>>
</script>

<script lang="ts">
  import type { Location } from '../../../lib/finding.ts'
  import Answer from '../../../ui/Answer.svelte'
  import Banner from '../../../ui/Banner.svelte'
  import { isoTime } from '../../../ui/clock.svelte.ts'
  import ClockNote from '../../../ui/ClockNote.svelte'
  import CopyButton from '../../../ui/CopyButton.svelte'
  import FindingList from '../../../ui/FindingList.svelte'
  import type { Latest } from '../../../ui/latest.svelte.ts'
  import Prose from '../../../ui/Prose.svelte'
  import { applyFix } from '../fixes.ts'

  interface Props {
    edited: Latest<Edited>
    original: string
    /** The time that the paste states, where the token is judged at that. */
    statedTime?: number
    /** Signs what is typed at this moment, which the screen may not show yet. */
    signNow: () => Promise<Edited>
    onthrowaway: () => void
    onreveal: (location: Location) => void
  }
  const { edited, original, statedTime, signNow, onthrowaway, onreveal }: Props = $props()

  const MAX_CHANGES = 100
  const { report, diagnosis, problems = [], changes = [] } = $derived(edited.fields)
  const { offersThrowaway, signedWith, throwawayKey } = $derived(edited.fields)

  async function currentToken() {
    const { report, problems } = await signNow()
    if (!report) throw new Error(problems[0]?.message)
    return report.token
  }
</script>

{#snippet tools()}
  {#if throwawayKey}<CopyButton label="Copy key" text={() => throwawayKey} />{/if}
  <CopyButton label="Copy token" text={currentToken} />
{/snippet}

<!-- While a token is edited, this is the only verdict. -->
<section aria-label="Edited token">
  <section aria-label="Verdict">
    {#if edited.failure}
      <Banner mark="unknown" title="No answer" headline={edited.failure} />
    {:else if report && diagnosis}
      <Answer {diagnosis} subject="Edited token" code={report.reason} {tools} onfix={applyFix}>
        {#if statedTime}
          <p class="muted">Checked at the time of the original's request, {isoTime(statedTime)} UTC.</p>
        {/if}
        <ClockNote subject={original} />
      </Answer>
    {:else if problems[0]}
      {@const { message, fix, location } = problems[0]}
      <Banner mark="warn" title="Not signed" subject="Edited token" headline={message}>
        {#if fix}<p><Prose text={fix} /></p>{/if}
        {#if location}
          <p><button class="link" onclick={() => onreveal(location)}>Go to line {location.line}</button></p>
        {/if}
        <FindingList findings={problems.slice(1)} {onreveal} />
        {#if offersThrowaway}<p>
            <button class="primary" onclick={onthrowaway}>Sign with a throwaway key</button>
          </p>{/if}
      </Banner>
    {/if}
  </section>
  {#if changes.length > 0}
    <h2 class="subhead">Changes</h2>
    <ul class="padded mono">
      {#each changes.slice(0, MAX_CHANGES) as { path, before, after }, i (i)}
        <li>
          {#if before !== undefined}<del>− {path}: {before}</del>{/if}
          {#if after !== undefined}<ins>+ {path}: {after}</ins>{/if}
        </li>
      {/each}
      {#if changes.length > MAX_CHANGES}<li class="muted">and {changes.length - MAX_CHANGES} more</li>{/if}
    </ul>
  {:else if report}
    <p class="muted padded">You haven't changed anything yet.</p>
  {/if}
  {#if report}
    <h2 class="subhead">Signed with {signedWith ?? 'a throwaway key'}</h2>
    <p class="mono muted padded token">{report.token}</p>
  {/if}
</section>

<style>
  .token,
  ul {
    padding-top: 0;
  }
  .token {
    user-select: all;
    word-break: break-all;
  }
  ul {
    display: grid;
    gap: 4px;
  }
  del,
  ins {
    display: block;
    padding: 0 4px;
    overflow-wrap: anywhere;
    text-decoration: none;
  }
  del {
    background: var(--bad-bg);
  }
  ins {
    background: var(--good-bg);
  }
</style>
