<script lang="ts">
  interface Props {
    label: string
    value: string
    placeholder?: string
    disabled?: boolean
  }
  let { label, value = $bindable(), placeholder, disabled }: Props = $props()

  const id = $props.id()
</script>

<!-- One row of a .fields grid. -->
<label for={id}>{label}</label>
<input {id} class="mono" spellcheck="false" autocomplete="off" {placeholder} {disabled} bind:value />
