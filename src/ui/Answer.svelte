<script lang="ts" module>
  import type { Diagnosis } from '../lib/inspect/diagnosis/types.ts'
  import type { MarkName } from './Mark.svelte'

  function markOf({ outcome, label }: Diagnosis): MarkName {
    if (outcome === 'accepted') return 'good'
    if (outcome === 'unverified') return 'skipped'
    return label.endsWith('cause unknown') ? 'warn' : 'bad'
  }
</script>

<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { FixAction } from '../lib/finding.ts'
  import Banner from './Banner.svelte'
  import ComparedValues from './ComparedValues.svelte'
  import OtherFindings from './OtherFindings.svelte'
  import Prose from './Prose.svelte'

  interface Props {
    diagnosis: Diagnosis
    subject?: string
    code?: string | null
    onfix: (action: FixAction) => void
    /** Takes the user to the box for the next thing to paste. */
    onnext?: () => void
    tools?: Snippet
    /** Lines about how it was judged. */
    children?: Snippet
  }
  const { diagnosis, subject, code, onfix, onnext, tools, children }: Props = $props()

  const { outcome, label, cause, fix, action, next, suspects, others, serverSaid } = $derived(diagnosis)
  const { actual, actualLabel = '', expected, expectedLabel } = $derived(diagnosis)
  const isRefused = $derived(outcome === 'refused')
  /** Where nothing was refused, the suspects are only warnings. */
  const warnings = $derived(isRefused ? [] : suspects.map((each) => ({ ...each, fix: each.detail || each.fix })))
</script>

<!-- One cause, the two values that differ, and the fix. -->
<Banner mark={markOf(diagnosis)} title={label} headline={cause} {subject} {code} {tools}>
  {#if actual !== undefined}<ComparedValues {actual} {actualLabel} {expected} {expectedLabel} />{/if}
  {#if serverSaid}<p class="muted said">Your server said <code title={serverSaid}>{serverSaid}</code></p>{/if}
  {#if action || fix}
    <p class="fix">
      {#if action}<button class="primary" onclick={() => onfix(action)}>{action.label}</button>{/if}
      <span><Prose text={fix} /></span>
    </p>
  {/if}
  {#if isRefused && suspects.length > 0}
    <p class="muted">{diagnosis.finding ? 'Also worth checking:' : 'Most likely reasons:'}</p>
    <ol>
      {#each suspects as suspect, i (i)}
        <li>
          <b><Prose text={suspect.headline} /></b>
          <span class="muted"><Prose text={suspect.detail} /></span>
          {#if suspect.action}
            <button class="link" onclick={() => onfix(suspect.action!)}>{suspect.action.label}</button>
          {/if}
        </li>
      {/each}
    </ol>
  {/if}
  {#if next && onnext}
    <p class="fix">
      <button class:primary={!action} onclick={onnext}>{next.label}</button>
      <span class="muted"><Prose text={next.detail} /></span>
    </p>
  {/if}
  {@render children?.()}
</Banner>
<OtherFindings findings={[...others, ...warnings]} {onfix} />

<style>
  .said {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .said code {
    margin-left: 4px;
  }
  .fix {
    display: flex;
    flex-wrap: wrap;
    gap: 6px 14px;
    align-items: center;
    margin-top: 4px;
  }
  .fix span {
    flex: 1 1 260px;
  }
  button {
    max-width: 100%;
  }
  ol {
    display: grid;
    gap: 10px;
    counter-reset: suspect;
  }
  li {
    position: relative;
    padding-left: 30px;
    counter-increment: suspect;
  }
  li::before {
    position: absolute;
    left: 0;
    width: 20px;
    border-radius: 50%;
    background: var(--hover);
    content: counter(suspect);
    font-size: 12px;
    line-height: 20px;
    text-align: center;
  }
  b {
    display: block;
    font-weight: 600;
  }
  @media (height < 450px) {
    .fix {
      margin-top: 0;
    }
    ol {
      gap: 2px;
    }
    b {
      display: inline;
    }
  }
</style>
