<script lang="ts">
  import CopyButton from '../../ui/CopyButton.svelte'
  import Dialog from '../../ui/Dialog.svelte'
  import { Latest } from '../../ui/latest.svelte.ts'
  import { keys } from '../keys/state.svelte.ts'
  import { navigation } from '../navigation.svelte.ts'
  import { storableExpectations } from '../settings.svelte.ts'
  import { form } from '../token/expectations.svelte.ts'
  import { inspection } from '../token/state.svelte.ts'
  import { verifier } from '../verifier.svelte.ts'
  import { linkTo, type Shared } from './link.ts'

  interface Props {
    onclose: () => void
  }
  const { onclose }: Props = $props()

  const isOfPipe = navigation.panel === 'Pipes'
  const { report } = inspection.fields
  let withSignature = $state(false)
  const made = new Latest<{ shared: Shared; link: string }>()

  async function gather(withSignature: boolean): Promise<Shared> {
    if (isOfPipe) return (await import('../pipes/open-from-elsewhere.ts')).shareablePipe()
    const token = report && (await verifier.call((api) => api.shareableToken(report.token, withSignature)))
    if (!token) return {}
    const publicKeys = await verifier.call((api) => api.publicKeysIn(keys.text))
    return { token, publicKeys, expected: storableExpectations(form), at: report.judgedAt }
  }

  $effect(() => {
    const gathering = gather(withSignature)
    made.request(async () => ({ shared: await gathering, link: await linkTo(await gathering) }))
  })
  const { shared, link = '' } = $derived(made.fields)
</script>

<Dialog title="Share a link" {onclose}>
  {#if shared?.token || shared?.pipe}
    <p>Anyone with the link can read what it holds:</p>
    <ul>
      {#if shared.pipe}
        <li>the open pipe's text, without the files that it reads</li>
        <li>the request's parameters, without its token</li>
      {:else}
        <li>the token's header and claims{withSignature ? ', and its signature' : ''}</li>
        {#if shared.publicKeys}<li>your public keys</li>{/if}
        <li>what your backend expects, and the time of the verdict</li>
      {/if}
    </ul>
    <p class="muted">
      Secrets and private keys are left out. Nothing is uploaded, because it's all in the link itself.
    </p>
    {#if shared.token}
      <label>
        <input type="checkbox" bind:checked={withSignature} /> Include the signature, so that anyone with the link can use
        the token
      </label>
    {/if}
    <div class="row">
      <input
        class="mono link-text"
        aria-label="Link"
        readonly
        value={link}
        onfocus={({ currentTarget }) => currentTarget.select()}
      />
      <CopyButton label="Copy link" text={() => link} />
    </div>
  {:else if shared || made.failure}
    <p>
      {made.failure ??
        "There's nothing to share yet. Paste a JWT in Token, or open a pipe in Pipes. Opaque, static and encrypted tokens are never shared."}
    </p>
  {/if}
</Dialog>

<style>
  ul {
    padding-left: 18px;
    list-style: disc;
  }
  .link-text {
    flex: 1;
  }
</style>
