<script lang="ts">
  interface Props {
    label: string
    /** The claim that the setting is compared with. */
    claim: string
    value: string
    isFailing: boolean
  }
  let { label, claim, value = $bindable(), isFailing }: Props = $props()

  const placeholder = $derived(`+ ${label}`)
</script>

<!-- A field that is only as wide as its text, which an unseen copy measures. -->
<label class={['field', { isFailing: isFailing && value }]} title="{label}. Separate several with commas">
  {#if value}<span class="muted">{claim}</span>{/if}
  <span class={['sizer', { mono: value }]} data-text={value || placeholder}>
    <input class="mono" aria-label={label} {placeholder} spellcheck="false" autocomplete="off" bind:value />
  </span>
</label>

<style>
  label {
    gap: 5px;
    max-width: 100%;
    cursor: text;
  }
  .sizer {
    position: relative;
    min-width: 0;
    overflow: hidden;
  }
  .sizer::after {
    display: block;
    padding-right: 2px;
    content: attr(data-text);
    line-height: 24px;
    visibility: hidden;
    white-space: pre;
  }
  input {
    position: absolute;
    width: 100%;
    text-overflow: ellipsis;
  }
  input:placeholder-shown {
    font: inherit;
  }
  input::placeholder {
    color: var(--muted);
  }
  .isFailing {
    border-color: color-mix(in srgb, var(--bad) 40%, transparent);
    color: var(--bad);
  }
</style>
