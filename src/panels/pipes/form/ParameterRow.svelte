<script lang="ts">
  import type { PipeParameter } from '../../../lib/tinybird/project/parameters.ts'
  import Mark from '../../../ui/Mark.svelte'
  import { asText, request } from '../request.svelte.ts'

  interface Props {
    parameter: PipeParameter
    isRequired: boolean
    /** Its type and description stand under the field, and not only on focus. */
    isDescribed: boolean
    /** The token's value, where it fixes one. */
    fixed?: string
    /** Values that the sample rows have. */
    offered?: string[]
  }
  const { parameter, isRequired, isDescribed, fixed, offered = [] }: Props = $props()

  const id = $props.id()
  const { name, type, description, upstream, default: fallback } = $derived(parameter)
  const sent = $derived(Object.hasOwn(request.params, name) ? asText(request.params[name]) : undefined)
  const declaration = $derived(`${type ?? 'untyped'}${fallback === undefined ? '' : ` = ${fallback || "''"}`}`)
  const about = $derived(
    [description, upstream && `(in ${upstream})`, fixed !== undefined && 'Fixed by the token.']
      .filter(Boolean)
      .join(' '),
  )
  const absence = $derived.by(() => {
    if (isDescribed) return isRequired ? 'required' : 'not sent'
    return isRequired ? `required ${type ?? ''}` : declaration
  })
</script>

<li class:isDescribed title="{name}: {declaration} {about}">
  {#if fixed === undefined}
    <input
      type="checkbox"
      aria-label="Send {name}"
      title="Send this parameter, even if it is empty"
      checked={sent !== undefined}
      onchange={() => request.set(name, sent === undefined ? '' : undefined)}
    />
  {:else}
    <Mark name="lock" label="locked" />
  {/if}
  <label for={id} class={['mono', { isRequired }]}>{name}</label>
  <input
    {id}
    class={['mono', { absent: (fixed ?? sent) === undefined }]}
    spellcheck="false"
    autocomplete="off"
    list={offered.length > 0 ? `${id}-values` : undefined}
    readonly={fixed !== undefined}
    aria-describedby="{id}-about"
    placeholder={(fixed ?? sent) === undefined ? absence : 'sent empty'}
    value={fixed ?? sent ?? ''}
    oninput={({ currentTarget }) => request.set(name, currentTarget.value)}
  />
  {#if offered.length > 0}
    <datalist id="{id}-values">
      {#each offered as value (value)}<option {value}></option>{/each}
    </datalist>
  {/if}
  <p id="{id}-about"><code>{declaration}</code> {about}</p>
</li>

<style>
  li {
    position: relative;
    display: grid;
    grid-template-columns: 14px minmax(0, min(45%, 190px)) minmax(0, 1fr);
    gap: 5px;
    align-items: center;
    font-size: 12px;
  }
  label {
    font-size: 12px;
    line-height: 1.1;
    overflow-wrap: anywhere;
  }
  .isRequired {
    font-weight: 600;
  }
  [type='checkbox'] {
    margin: 0;
  }
  input.mono {
    height: 22px;
    min-height: 0;
    padding-block: 0;
    font-size: 12px;
    text-overflow: ellipsis;
  }
  .absent {
    border-style: dashed;
  }
  [readonly] {
    border-color: var(--line);
    background: var(--bar);
  }
  p {
    position: absolute;
    right: 0;
    bottom: calc(100% + 2px);
    z-index: 2;
    display: none;
    max-width: 100%;
    padding: 1px 6px;
    border: 1px solid var(--field-line);
    border-radius: 4px;
    background: var(--bar);
    overflow-wrap: anywhere;
    pointer-events: none;
  }
  input.mono:focus ~ p {
    display: block;
  }
  .isDescribed > p {
    position: static;
    display: block;
    grid-column: 3;
    margin-top: -4px;
    padding: 0 0 2px;
    border: 0;
    background: none;
    color: var(--muted);
  }
  code {
    margin-right: 4px;
    font-size: 11px;
  }
</style>
