<script lang="ts">
  import type { Parameter } from '../../lib/template/types.ts'
  import { request } from './request.svelte.ts'

  interface Props {
    parameter: Omit<Parameter, 'range'>
  }
  const { parameter }: Props = $props()

  const id = $props.id()
  const { name, type, description, required, default: fallback } = $derived(parameter)
  const isSent = $derived(Object.hasOwn(request.params, name))
  const absence = $derived(
    fallback !== undefined ? `absent: default ${fallback || "''"}` : required ? 'absent: no default' : 'absent',
  )
</script>

<li>
  <input
    type="checkbox"
    aria-label="Send {name}"
    title="Sent, even if empty"
    checked={isSent}
    onchange={() => request.set(name, isSent ? undefined : '')}
  />
  <label for={id} class="mono">{name}</label>
  <input
    {id}
    class={['mono', { isSent }]}
    spellcheck="false"
    autocomplete="off"
    aria-describedby="{id}-about"
    placeholder={isSent ? 'empty' : absence}
    value={isSent ? request.params[name] : ''}
    oninput={({ currentTarget }) => request.set(name, currentTarget.value)}
  />
  <p id="{id}-about" class="muted">
    <code>{type ?? 'untyped'}{fallback === undefined ? '' : ` = ${fallback || "''"}`}</code>
    {description}
  </p>
</li>

<style>
  li {
    display: grid;
    grid-column: 1 / -1;
    grid-template-columns: subgrid;
    row-gap: 0;
    align-items: center;
  }
  [type='checkbox'] {
    margin: 0;
  }
  input.mono:not(.isSent) {
    border-style: dashed;
  }
  p {
    grid-column: 3;
    font-size: 12px;
    overflow-wrap: anywhere;
  }
  code {
    margin-right: 4px;
    font-size: 11px;
  }
</style>
