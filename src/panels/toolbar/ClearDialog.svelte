<script lang="ts">
  import Dialog from '../../ui/Dialog.svelte'
  import { forgetMint } from '../mint/store.ts'
  import { forgetAll } from '../pipes/open-from-elsewhere.ts'
  import { forgetSettings } from '../settings.svelte.ts'

  interface Props {
    onclose: () => void
  }
  const { onclose }: Props = $props()

  async function clear() {
    await forgetAll()
    forgetSettings()
    forgetMint()
    location.reload()
  }
</script>

<Dialog title="Clear everything" {onclose}>
  <p>
    This empties every panel, and deletes what this browser has stored: settings, layout, public keys, the Mint template
    and test user, and projects with their edits and requests. Only the app's own files stay, so that it still works
    offline.
  </p>
  <div class="row"><button onclick={clear}>Delete it all</button><button onclick={onclose}>Cancel</button></div>
</Dialog>
