<script lang="ts">
  import type { CallView, ValueOrigin } from '../../../workers/pipes/types.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { asText } from '../request/params.ts'

  interface Props {
    origin: ValueOrigin
    call: CallView
  }
  const { origin, call }: Props = $props()

  const { request } = getPipes()

  function sourceOf(name: string): string {
    if (Object.hasOwn(call.fixedParams, name)) return `${name} is fixed by the token`
    return Object.hasOwn(request.params, name) ? `${name} is "${asText(request.params[name])}"` : `${name} isn't sent`
  }
</script>

<p class="muted">{origin.parameters.map(sourceOf).join(', ')} · <code>{origin.tag}</code></p>

<style>
  p {
    overflow: hidden;
    font-size: 12px;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
</style>
