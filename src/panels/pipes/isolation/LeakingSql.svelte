<script lang="ts">
  import type { Range } from '../../../lib/finding.ts'
  import { commonIndent } from '../result/tidy.ts'

  interface Props {
    sql: string
    /** The read that nothing restricts. */
    range: Range
  }
  const { sql, range }: Props = $props()

  const LINES_BEFORE = 2
  const LINES_AFTER = 6
  const indent = $derived(new RegExp(`\\n {0,${commonIndent(sql)}}`))
  const linesOf = (text: string) => text.replace(/\n\s*\n/g, '\n').split(indent)
  const before = $derived.by(() => {
    const lines = linesOf(sql.slice(0, range.from).trimStart())
    return (lines.length > LINES_BEFORE ? ['…', ...lines.slice(-LINES_BEFORE)] : lines).join('\n')
  })
  const after = $derived.by(() => {
    const lines = linesOf(sql.slice(range.to).trimEnd())
    return (lines.length > LINES_AFTER ? [...lines.slice(0, LINES_AFTER), '…'] : lines).join('\n')
  })
</script>

<pre class="box">{before}<mark>{sql.slice(range.from, range.to)}</mark>{after}</pre>

<style>
  pre {
    padding: 8px 12px;
    background: var(--side);
  }
</style>
