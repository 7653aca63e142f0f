<script lang="ts" module>
  const MARKS = {
    good: 'M3 8.5l3.2 3.2L13 4.8',
    bad: 'M4 4l8 8M12 4l-8 8',
    warn: 'M8 3v6.2M8 12.8v.1',
    unknown: 'M5.2 5.8a2.8 2.8 0 1 1 4.2 2.4c-.9.5-1.4 1-1.4 2M8 13v.1',
    info: 'M8 1.8a6.2 6.2 0 1 0 .01 0zM8 7.5V11M8 5v.1',
    skipped: 'M4.5 8h7',
  }
  export type MarkName = keyof typeof MARKS

  export const SEVERITY_MARKS = { error: 'bad', warning: 'warn', info: 'info' } as const

  const TONES: Partial<Record<MarkName, string>> = { good: 'good', bad: 'bad', warn: 'warn', unknown: 'warn' }
  export const toneOf = (name: MarkName) => TONES[name] ?? 'plain'
</script>

<script lang="ts">
  interface Props {
    name: MarkName
    /** Leave out where the words beside the mark say the same. */
    label?: string
  }
  const { name, label }: Props = $props()
</script>

<svg class={toneOf(name)} viewBox="0 0 16 16" role={label ? 'img' : undefined} aria-label={label} aria-hidden={!label}>
  <path d={MARKS[name]} stroke-width={name === 'info' ? 1.3 : 1.8} />
</svg>

<style>
  svg {
    flex: none;
    width: 1em;
    height: 1em;
    fill: none;
    stroke: var(--tone);
    stroke-linecap: round;
    stroke-linejoin: round;
    vertical-align: -0.14em;
  }
</style>
