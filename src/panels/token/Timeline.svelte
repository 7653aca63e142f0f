<script lang="ts">
  import type { TimeMark } from '../../lib/inspect/explain.ts'
  import type { TokenReport } from '../../lib/inspect/types.ts'
  import { clock, isoTime } from '../../ui/clock.svelte.ts'

  interface Props {
    report: TokenReport
    marks: TimeMark[]
  }
  const { report, marks }: Props = $props()

  const MIN_MARGIN_MS = 10_000
  const { token, clockSkewInMs: skewMs } = $derived(report)
  // The axis is in whole seconds, so another answer within the same second has nothing to move.
  const judgedAt = $derived(Math.floor(report.judgedAt / 1000) * 1000)
  const times = $derived(marks.map(({ at }) => at))
  // The axis ignores the clock, or it would move under a finger that drags the clock.
  const margin = $derived(Math.max(MIN_MARGIN_MS, (Math.max(...times) - Math.min(...times)) / 2) + skewMs)
  const min = $derived(Math.floor((Math.min(...times) - margin) / 1000) * 1000)
  const max = $derived(Math.max(...times) + margin)
  const start = $derived(marks.filter(({ claim }) => claim !== 'exp').sort((a, b) => b.at - a.at)[0])
  const end = $derived(marks.find(({ claim }) => claim === 'exp'))
  const opens = $derived(start?.at ?? -Infinity)
  const closes = $derived(end?.at ?? Infinity)
  const isNow = $derived(Math.abs(report.judgedAt - Date.now()) < 2000)

  const percent = (ms: number) => Math.min(100, Math.max(0, (100 * (ms - min)) / (max - min)))
  const span = (from: number, to: number) => `${percent(from)}% ${100 - percent(to)}%`
</script>

<div class="axis" title="Drag to check the token at another time">
  <div class="band skew" style:inset-inline={span(opens - skewMs, closes + skewMs)}></div>
  <div class="band" style:inset-inline={span(opens, closes)}></div>
  {#if start}<span style:left="{percent(opens)}%">{start.claim === 'iat' ? 'issued' : 'valid from'}</span>{/if}
  {#if end}<span style:left="{percent(closes)}%">{closes > judgedAt ? 'expires' : 'expired'}</span>{/if}
  <span class="now" style:left="{percent(judgedAt)}%" style:translate="-{percent(judgedAt)}%">
    {isNow ? 'now' : 'checked'}
  </span>
  <input
    type="range"
    aria-label="Clock"
    aria-valuetext="{isoTime(judgedAt)} UTC"
    {min}
    {max}
    step="1000"
    value={Math.min(max, Math.max(min, judgedAt))}
    oninput={({ currentTarget }) => clock.stopFor(token, currentTarget.valueAsNumber)}
  />
</div>

<style>
  .axis {
    position: relative;
    height: 52px;
    margin: 12px calc(var(--gutter) + 6px) 0 var(--gutter);
    background: linear-gradient(var(--line), var(--line)) 0 25px / 100% 2px no-repeat;
  }
  .band {
    position: absolute;
    top: 23px;
    height: 6px;
    border-radius: 3px;
    background: var(--good);
  }
  .skew {
    opacity: 0.25;
  }
  span {
    position: absolute;
    color: var(--muted);
    font-size: 12px;
    translate: -50%;
    white-space: nowrap;
  }
  .now {
    top: 34px;
  }
  input {
    position: absolute;
    inset: 14px -6px auto;
    width: calc(100% + 12px);
    height: 24px;
    margin: 0;
    appearance: none;
    background: none;
    cursor: ew-resize;
  }
  input::-webkit-slider-thumb {
    width: 12px;
    height: 12px;
    border-radius: 50%;
    appearance: none;
    background: var(--accent);
    box-shadow: 0 0 0 2px var(--bg);
  }
  input::-moz-range-thumb {
    width: 12px;
    height: 12px;
    border: 0;
    background: var(--accent);
    box-shadow: 0 0 0 2px var(--bg);
  }
</style>
