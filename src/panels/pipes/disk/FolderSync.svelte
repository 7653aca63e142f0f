<script lang="ts">
  import { navigation } from '../../navigation.svelte.ts'
  import { getPipes } from '../instance.svelte.ts'
  import ConflictDialog from './ConflictDialog.svelte'
  import { watch } from './watch.ts'

  const { disk } = getPipes()
  const { connection } = $derived(disk)
  const conflict = $derived(connection?.conflicts[0])

  $effect(() => {
    const watched = connection
    if (watched) return watch(watched.root, () => disk.lookAt(watched))
  })

  // A later conflict must not open the dialog under someone who is typing.
  $effect(() => {
    if (!conflict) disk.isComparing = false
  })

  function onkeydown(event: KeyboardEvent) {
    const { key, ctrlKey, metaKey, altKey, shiftKey, repeat } = event
    if (!(ctrlKey || metaKey) || altKey || shiftKey || key.toLowerCase() !== 's' || navigation.panel !== 'Pipes') return
    event.preventDefault()
    if (!repeat) void disk.save()
  }
</script>

<svelte:window {onkeydown} />

{#if connection && conflict && disk.isComparing && navigation.panel === 'Pipes'}
  <ConflictDialog {connection} {conflict} onclose={() => (disk.isComparing = false)} />
{/if}
