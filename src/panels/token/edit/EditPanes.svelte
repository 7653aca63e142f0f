<script lang="ts">
  import { onMount, tick } from 'svelte'
  import type { Location } from '../../../lib/finding.ts'
  import type { EditRequest } from '../../../lib/inspect/edit.ts'
  import { clock } from '../../../ui/clock.svelte.ts'
  import { Latest } from '../../../ui/latest.svelte.ts'
  import { notices } from '../../../ui/notices.svelte.ts'
  import Pane from '../../../ui/Pane.svelte'
  import { keys } from '../../keys/state.svelte.ts'
  import { verifier } from '../../verifier.svelte.ts'
  import { replaceToken } from '../replace.svelte.ts'
  import { inspection } from '../state.svelte.ts'
  import { drafts, keepDraft, untouchedDraft, type Draft } from './drafts.svelte.ts'
  import EditedPane, { type Edited } from './EditedPane.svelte'
  import JsonEditor from './JsonEditor.svelte'
  import { editing } from './open.svelte.ts'

  const { report, statedTime: hasStatedTime, expected = {} } = $derived(inspection.fields)
  const { token: original = '', source = '', judgedAt } = $derived({ ...report })
  const untouched = $derived(untouchedDraft(inspection.fields))
  const draft = $derived(drafts.get(original) ?? untouched)
  const statedTime = $derived(hasStatedTime && !draft.followsClock ? judgedAt : undefined)
  /** The token that was being edited before this one came. */
  const earlier = $derived(drafts.has(original) ? undefined : [...drafts.keys()].at(-1))
  const hasTimes = $derived(/"(?:iat|nbf|exp)"\s*:\s*\d/.test(draft.payload))

  const edited = new Latest<Edited>()
  const editors = $state<Record<string, JsonEditor>>({})

  const change = (changes: Partial<Draft>) => keepDraft(original, { ...draft, ...changes })
  const reveal = ({ file, range }: Location) => editors[file]?.reveal(range)
  const focusPayload = () => editors.Payload?.reveal({ from: 0, to: 0 })

  function request(): EditRequest {
    const { header, payload, allowsThrowaway } = draft
    const judging = {
      expected,
      nowMs: statedTime ?? clock.nowFor(original),
      isClockSet: clock.timeSetFor(original) !== undefined,
    }
    return {
      original,
      source,
      header,
      payload,
      allowsThrowaway,
      keys: keys.text,
      secretEncoding: keys.encoding,
      ...judging,
    }
  }

  const sign = (asked: EditRequest) => verifier.call((api) => api.editToken(asked))

  async function moveTimes() {
    const before = draft.payload
    const payload = await verifier.call((api) => api.withTimesMoved(before, clock.now))
    if (payload === undefined)
      notices.show("We couldn't move the times. The payload must be valid JSON with iat, nbf or exp.")
    if (payload === undefined || draft.payload !== before) return
    clock.release(original)
    change({ payload, followsClock: true })
  }

  function reset() {
    const [token, before] = [original, draft]
    drafts.delete(token)
    notices.offerUndo('The token is back as it was.', () => keepDraft(token, before))
    focusPayload()
  }

  function allowThrowaway() {
    change({ allowsThrowaway: true })
    focusPayload()
  }

  $effect(() => {
    const asked = request()
    edited.request(() => sign(asked))
  })

  onMount(async () => {
    await tick()
    if (editing.takesFocus) focusPayload()
    editing.takesFocus = false
  })
</script>

{#if earlier}
  <p class="earlier padded" role="status">
    This is a different token. We've kept your changes to the earlier one.
    <button class="link" onclick={() => replaceToken(earlier)}>Go back to it</button>
  </p>
{/if}
<!-- The editors come first, so that they stay put while the answer below them changes. -->
{#key original}
  <div class="editors">
    <Pane title="Header" isFixed scrollsInside>
      <div class="box fills header">
        <JsonEditor
          label="Header"
          problems={edited.value?.problems}
          bind:value={() => draft.header, (header) => change({ header })}
          bind:this={editors.Header}
        />
      </div>
    </Pane>
    <Pane title="Payload" isFixed scrollsInside>
      {#snippet tools()}
        <button
          class="quiet"
          title="Moves iat, nbf and exp by the same amount. A token with only exp gets an hour."
          disabled={!hasTimes}
          onclick={moveTimes}
        >
          Move times to now
        </button>
        <button class="quiet" disabled={draft === untouched} onclick={reset}>Reset</button>
        <button class="quiet" onclick={() => editing.toggle()}>Close</button>
      {/snippet}
      <div class="box fills">
        <JsonEditor
          label="Payload"
          problems={edited.value?.problems}
          bind:value={() => draft.payload, (payload) => change({ payload })}
          bind:this={editors.Payload}
        />
      </div>
    </Pane>
  </div>
{/key}
<EditedPane
  {edited}
  {original}
  {statedTime}
  signNow={() => sign(request())}
  onthrowaway={allowThrowaway}
  onreveal={reveal}
/>

<style>
  .earlier {
    border-bottom: var(--hairline);
  }
  .editors {
    display: grid;
    padding-bottom: 10px;
    border-bottom: var(--hairline);
    --narrow-height: 160px;
  }
  @media (width >= 800px) {
    .editors {
      grid-template: max(160px, 44dvh) / minmax(0, 2fr) minmax(0, 3fr);
    }
    .header {
      margin-right: 3px;
    }
  }
</style>
