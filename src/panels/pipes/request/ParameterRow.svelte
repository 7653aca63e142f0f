<script lang="ts">
  import type { PipeParameter } from '../../../lib/tinybird/project/parameters.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { isRequired } from './arrange.ts'
  import { asText } from './params.ts'

  interface Props {
    name: string
    /** Undefined if the pipe doesn't read it. */
    parameter?: PipeParameter
    /** The token's value, where it fixes one. */
    fixed?: string
    /** Values that the sample rows have. */
    offered?: string[]
  }
  const { name, parameter, fixed, offered = [] }: Props = $props()

  const { request } = getPipes()
  const id = $props.id()
  const isFixed = $derived(fixed !== undefined)
  const sent = $derived(Object.hasOwn(request.params, name) ? asText(request.params[name]) : undefined)
  const value = $derived(fixed ?? sent)
  const usesDefault = $derived(value === undefined && parameter?.default !== undefined)
  const about = $derived(
    [parameter?.description, parameter?.upstream && `(read by ${parameter.upstream})`].filter(Boolean).join(' '),
  )
  let input: HTMLInputElement

  const hint = $derived.by(() => {
    if (isFixed) return 'Fixed by the token'
    if (!parameter) return "This pipe doesn't read it"
    return [parameter.type, isRequired(parameter) && 'required', usesDefault && 'default'].filter(Boolean).join(', ')
  })
  const placeholder = $derived.by(() => {
    if (value !== undefined) return 'Sent empty'
    return usesDefault ? parameter?.default || "''" : 'Not sent'
  })

  function takeOut() {
    input.focus()
    request.set(name, undefined)
  }
</script>

<label for={id} class="mono" title={about}>{name}</label>
<div class={['field', { isFixed }]}>
  <input
    {id}
    class={['mono', { usesDefault }]}
    style:--length={value?.length ?? 0}
    spellcheck="false"
    autocomplete="off"
    list={offered.length > 0 ? `${id}-values` : undefined}
    readonly={isFixed}
    aria-describedby="{id}-hint {id}-about"
    {placeholder}
    value={value ?? ''}
    bind:this={input}
    oninput={({ currentTarget }) => request.set(name, currentTarget.value)}
  />
  <span id="{id}-hint" class="muted">{hint}</span>
  {#if sent !== undefined && !isFixed}
    <button class="quiet" aria-label="Don't send {name}" title="Don't send it" onclick={takeOut}>✕</button>
  {/if}
  <p id="{id}-about" class:hasText={about}>{about}</p>
  {#if offered.length > 0}
    <datalist id="{id}-values">
      {#each offered as value (value)}<option {value}></option>{/each}
    </datalist>
  {/if}
</div>

<style>
  label {
    line-height: 1.2;
  }
  .field {
    position: relative;
    gap: 0 8px;
  }
  /* The hint gives way before the value does. */
  input {
    width: 0;
    min-width: min(100% - 32px, max(10ch, (var(--length) + 1) * 1ch));
    text-overflow: ellipsis;
  }
  .usesDefault::placeholder {
    font-family: inherit;
  }
  span {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .isFixed {
    flex-wrap: wrap;
    background: var(--side);
  }
  .isFixed input {
    min-width: min(100%, (var(--length) + 1) * 1ch);
  }
  .field button {
    width: 24px;
    margin-inline: -6px -8px;
    padding: 0;
    font-size: 11px;
  }
  p {
    position: absolute;
    right: -1px;
    bottom: calc(100% + 4px);
    z-index: 2;
    display: none;
    max-width: 100%;
    padding: 2px 8px;
    border-radius: 6px;
    background: var(--text);
    color: var(--bg);
    font-size: 12px;
    overflow-wrap: anywhere;
    pointer-events: none;
  }
  input:focus ~ .hasText {
    display: block;
  }
</style>
