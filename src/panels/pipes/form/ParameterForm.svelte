<script lang="ts">
  import type { PipeParameter } from '../../../lib/tinybird/project/parameters.ts'
  import type { Offer } from '../../../lib/tinybird/samples/offers.ts'
  import { Latest } from '../../../ui/latest.svelte.ts'
  import type { CallView } from '../../../workers/pipes/types.ts'
  import { compiler } from '../compiler.svelte.ts'
  import { project } from '../project.svelte.ts'
  import { asText, request } from '../request.svelte.ts'
  import { data } from '../run/data.svelte.ts'
  import { engine } from '../run/engine.svelte.ts'
  import { fillWithSampleValues } from '../run/samples.ts'
  import ParameterRow from './ParameterRow.svelte'

  type Props = Pick<CallView, 'parameters' | 'fixedParams'>
  const { parameters, fixedParams }: Props = $props()

  const isFixed = ({ name }: PipeParameter) => Object.hasOwn(fixedParams, name)
  const isRequired = (parameter: PipeParameter) => parameter.required && parameter.default === undefined
  const leads = (parameter: PipeParameter) =>
    isFixed(parameter) || isRequired(parameter) || request.leading.includes(parameter.name)
  const rankOf = (parameter: PipeParameter) => [isFixed, isRequired, leads, () => true].findIndex((is) => is(parameter))
  const tucked = $derived(parameters.filter((each) => each.name.startsWith('_') && !leads(each)))
  const listed = $derived(parameters.filter((each) => !tucked.includes(each)).sort((a, b) => rankOf(a) - rankOf(b)))
  const ignored = $derived(
    Object.entries(request.params).filter(
      ([name, value]) => Object.hasOwn(fixedParams, name) && asText(value) !== asText(fixedParams[name]),
    ),
  )
  const unread = $derived(Object.keys(fixedParams).filter((name) => parameters.every((each) => each.name !== name)))

  const offers = new Latest<Offer[]>()
  const offered = $derived(new Map(offers.value?.map(({ name, values }) => [name, values])))
  $effect(() => {
    void project.revision
    const { pipe } = project
    const options = data.samples?.files.length ? data.samples.options : undefined
    offers.request(async () => (options ? compiler.call((api) => api.sampleOffers(options, pipe)) : []))
  })
</script>

{#snippet list(shown: PipeParameter[])}
  {@const isFew = shown.length <= 5}
  <ul class:isFew>
    {#each shown as parameter (parameter.name)}
      <ParameterRow
        {parameter}
        isRequired={isRequired(parameter)}
        isDescribed={isFew}
        offered={offered.get(parameter.name)}
        fixed={isFixed(parameter) ? asText(fixedParams[parameter.name]) : undefined}
      />
    {/each}
  </ul>
{/snippet}

{@render list(listed)}
{#each ignored as [name, value] (name)}
  <p class="muted"><code>{name}</code>: Fixed by the token, so the request's "{asText(value)}" is ignored.</p>
{/each}
{#if offers.value?.some(({ values }) => values.length > 0)}
  <p><button disabled={Boolean(engine.progress)} onclick={fillWithSampleValues}>Fill with sample values</button></p>
{/if}
{#if tucked.length > 0}
  <details>
    <summary>{tucked.length} more, starting with _</summary>
    {@render list(tucked)}
  </details>
{/if}
{#if unread.length > 0}<p class="muted">
    The token also fixes <code>{unread.join(', ')}</code>, which this pipe never reads.
  </p>{/if}

<style>
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(235px, 100%), 1fr));
    gap: 2px 12px;
  }
  .isFew {
    grid-template-columns: minmax(0, 1fr);
  }
  details ul {
    margin-top: 6px;
  }
</style>
