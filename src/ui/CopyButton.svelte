<script lang="ts" module>
  import { messageOf, notices } from './notices.svelte.ts'

  export async function copy(text: string | Promise<string>): Promise<boolean> {
    try {
      await navigator.clipboard.writeText(await text)
      return true
    } catch (cause) {
      notices.show(`Nothing was copied: ${messageOf(cause)}`)
      return false
    }
  }
</script>

<script lang="ts">
  interface Props {
    label?: string
    text: () => string | Promise<string>
  }
  const { label = 'Copy', text }: Props = $props()

  let isCopied = $state(false)

  async function onclick() {
    isCopied = await copy(text())
    setTimeout(() => (isCopied = false), 1200)
  }
</script>

<button class="quiet" {onclick}>
  <span class:hidden={isCopied}>{label}</span>
  <span class="done" aria-live="polite">{isCopied ? 'Copied' : ''}</span>
</button>

<style>
  button {
    position: relative;
  }
  .hidden {
    opacity: 0;
  }
  .done {
    position: absolute;
    inset: 0;
    align-content: center;
    color: var(--good);
  }
</style>
