<script lang="ts">
  import type { PipeParameter } from '../../../lib/tinybird/project/parameters.ts'
  import type { Offer } from '../../../lib/tinybird/samples/offers.ts'
  import { Latest } from '../../../ui/latest.svelte.ts'
  import type { CallView } from '../../../workers/pipes/types.ts'
  import { counted } from '../counted.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { arrange } from './arrange.ts'
  import ParameterRow from './ParameterRow.svelte'
  import { asText } from './params.ts'

  type Props = Pick<CallView, 'parameters' | 'fixedParams'>
  const { parameters, fixedParams }: Props = $props()

  const { project, request, runner } = getPipes()
  const isFixed = (name: string) => Object.hasOwn(fixedParams, name)
  const isSent = (name: string) => Object.hasOwn(request.params, name)
  const isUnread = (name: string) => parameters.every((each) => each.name !== name)

  let unfoldedPipe = $state<string>()
  const isUnfolded = $derived(unfoldedPipe === project.pipe)
  const { main, folded } = $derived(arrange(parameters, Object.keys(fixedParams), request.leading))
  const unfolded = $derived(folded.filter(({ name }) => isUnfolded || isSent(name)))
  const ignored = $derived(
    Object.entries(request.params).filter(
      ([name, value]) => isFixed(name) && asText(value) !== asText(fixedParams[name]),
    ),
  )
  const sentUnread = $derived(Object.keys(request.params).filter((name) => isUnread(name) && !isFixed(name)))
  const fixedUnread = $derived(Object.keys(fixedParams).filter(isUnread))

  const offers = new Latest<Offer[]>()
  const offered = $derived(new Map(offers.value?.map(({ name, values }) => [name, values])))
  $effect(() => {
    void project.revision
    const { pipe, worker } = project
    const { samples } = runner.data
    const options = samples?.files.length ? samples.options : undefined
    offers.request(async () => (options ? worker.call((api) => api.sampleOffers(options, pipe)) : []))
  })
</script>

{#snippet row(name: string, parameter?: PipeParameter)}
  <ParameterRow
    {name}
    {parameter}
    offered={offered.get(name)}
    fixed={isFixed(name) ? asText(fixedParams[name]) : undefined}
  />
{/snippet}

{#each main as parameter (parameter.name)}{@render row(parameter.name, parameter)}{/each}
{#each sentUnread as name (name)}{@render row(name)}{/each}
{#each unfolded as parameter (parameter.name)}{@render row(parameter.name, parameter)}{/each}
{#if isUnfolded ? folded.length > 0 : folded.length > unfolded.length}
  <p class="wide">
    <button
      class="link"
      aria-expanded={isUnfolded}
      onclick={() => (unfoldedPipe = isUnfolded ? undefined : project.pipe)}
    >
      {isUnfolded ? 'Show fewer parameters' : `Show ${counted(folded.length - unfolded.length, 'optional parameter')}`}
    </button>
  </p>
{/if}
{#each ignored as [name, value] (name)}
  <p class="muted wide">The request sends <code>{name}={asText(value)}</code>, but the token's value wins.</p>
{/each}
{#if fixedUnread.length > 0}
  <p class="muted wide">The token also fixes <code>{fixedUnread.join(', ')}</code>, which this pipe never reads.</p>
{/if}
{#if offers.value?.some(({ values }) => values.length > 0) && !runner.engine.obstacle}
  <p class="wide"><button onclick={() => runner.fillWithSampleValues()}>Fill with sample values</button></p>
{/if}
