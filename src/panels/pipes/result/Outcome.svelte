<script lang="ts">
  import { clock } from '../../../ui/clock.svelte.ts'
  import ClockNote from '../../../ui/ClockNote.svelte'
  import Mark from '../../../ui/Mark.svelte'
  import Prose from '../../../ui/Prose.svelte'
  import type { CallView } from '../../../workers/pipes/types.ts'
  import { navigation } from '../../navigation.svelte.ts'
  import { getPipes } from '../instance.svelte.ts'
  import BuildWarning from '../run/BuildWarning.svelte'
  import SqlClockNote from '../run/SqlClockNote.svelte'
  import Failure from './Failure.svelte'

  interface Props {
    call: CallView
  }
  const { call }: Props = $props()

  const { display, request, runner } = getPipes()
  const { rows, engine } = runner
  const { statement } = $derived(rows.question.fields)
  const doubts = $derived(call.steps.filter(({ status, findings }) => status === 'unknown' && findings.length > 0))
</script>

<!-- Why the request fails, or what its status leaves open. It is the same above SQL, Rows and Trace. -->
{#if request.missingPipe}
  <Failure cause="This project has no pipe named {request.missingPipe}.">
    <p class="muted">Below is {call.name}, with the same parameters.</p>
  </Failure>
{:else if call.failure}
  {@const { cause, location, action, error, body, isUnknown } = call.failure}
  <Failure {cause} {location} {action}>
    <!-- Only a template's own failures have a body whose wording is known. -->
    {#if !isUnknown && !cause.startsWith(error)}
      <details>
        <summary>Tinybird's response</summary>
        <pre class="muted">{JSON.stringify(body ?? { error })}</pre>
      </details>
    {/if}
  </Failure>
{:else if rows.current && 'error' in rows.current.answer}
  {@const { error, code } = rows.current.answer}
  {@const { nodeAtFault, report } = rows.current}
  <Failure cause={error} location={nodeAtFault?.location} placeName="In node {nodeAtFault?.id}">
    {#if code}<p class="muted">ClickHouse calls this <code>{code}</code>.</p>{/if}
    {#if code === 'ILLEGAL_PREWHERE' && statement?.filters.length}
      <p class="muted">The token's filter is applied as a subquery, which takes WHERE but not PREWHERE.</p>
    {:else if code === 'UNKNOWN_FUNCTION'}
      <p class="muted">If the name is right: this build of ClickHouse lacks a few functions that Tinybird has.</p>
    {/if}
    <BuildWarning {report} />
  </Failure>
{/if}
<div class="stack notes">
  {#if !call.failure}
    {#if call.otherType}
      <p><Mark name="info" /> A {call.otherType} pipe isn't an endpoint, so calling it gives a 404.</p>
    {/if}
    {#each display.tab === 'Trace' ? [] : doubts as { name, findings }, i (i)}
      {@const { message, fix } = findings[0]!}
      <p>
        <Mark name="unknown" />
        <Prose text={message} /> <span class="muted"><Prose text={fix} /></span>
        {#if name === 'Signature'}<button class="link" onclick={() => (navigation.panel = 'Keys')}>
            Open Keys
          </button>{/if}
      </p>
    {/each}
    {#if engine.obstacle}<p class="muted"><Mark name="info" /> <Prose text={engine.obstacle.message} /></p>{/if}
  {/if}
  {#if clock.stopped?.subject === request.token.subject}<ClockNote subject={request.token.subject} />{/if}
  <SqlClockNote />
</div>

<style>
  .notes:has(:global(p)) {
    gap: 4px;
    padding: 8px var(--gutter);
    border-bottom: var(--hairline);
    overflow-wrap: anywhere;
  }
</style>
