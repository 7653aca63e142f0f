<script lang="ts">
  import Dialog from '../../ui/Dialog.svelte'

  interface Props {
    onclose: () => void
  }
  const { onclose }: Props = $props()

  const modifier = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘' : 'Ctrl'
  const GROUPS = {
    'Outside a text box': [
      [`${modifier} V`, 'Paste a token, key, pipe, template or webhook into its panel'],
      ['1 to 5', 'Go to a panel'],
      ['/', "Go to the panel's main text box"],
      ['?', 'This list'],
    ],
    'In a text box': [
      ['Esc', 'Leave it'],
      ['Ctrl Space', 'Complete a function, parameter, column, table or shortcode'],
      [`${modifier} F`, 'Find and replace in a project file'],
      ['F12', `Go to the definition; or ${modifier}-click`],
      ['Shift F12', 'List where it is used'],
      [modifier === '⌘' ? 'Ctrl -' : 'Alt ←', 'Go back'],
      ['F8', 'Go to the next problem'],
      [`${modifier} Shift M`, 'List the problems, with their fixes'],
    ],
    'In Pipes': [[`${modifier} S`, 'Save to the folder']],
    'In a pane': [['Alt Enter', 'Maximise it, or put it back']],
    'Files of a project': [
      [`${modifier} P or ${modifier} Shift F`, 'Go to a file, or search all files'],
      ['N, F2, Delete', 'In the tree: new file, rename, delete'],
      [`${modifier} Z`, 'In the tree: undo a rename, delete or add'],
    ],
    'On tabs, lists, dividers and the timeline': [['Arrows', 'Move']],
  }
</script>

<Dialog title="Keyboard shortcuts" {onclose}>
  {#each Object.entries(GROUPS) as [where, shortcuts] (where)}
    <h3>{where}</h3>
    <dl class="fields">
      {#each shortcuts as [keys, effect] (keys)}<dt><kbd class="mono">{keys}</kbd></dt>
        <dd>{effect}</dd>{/each}
    </dl>
  {/each}
</Dialog>

<style>
  dl {
    grid-template-columns: 100px minmax(0, 1fr);
    row-gap: 3px;
  }
</style>
