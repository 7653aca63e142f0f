<script lang="ts">
  import { untrack } from 'svelte'
  import type { Point } from '../../../lib/tinybird/project/lineage-layout.ts'
  import type { Lineage } from '../../../lib/tinybird/project/lineage.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { Camera } from './camera.svelte.ts'
  import Edges from './Edges.svelte'
  import { follow, nextTowards } from './graph.ts'

  interface Props {
    lineage: Lineage
    /** The indexes of the vertices that the search finds, and the one it is at. */
    matches: Set<number>
    found?: number
  }
  const { lineage, matches, found }: Props = $props()

  const { display } = getPipes()
  const BOXES_PER_FRAME = 40
  const [PAN_STEP, ZOOM_STEP] = [80, 1.4]
  const DIRECTIONS: Partial<Record<string, Point>> = {
    ArrowLeft: { x: -1, y: 0 },
    ArrowRight: { x: 1, y: 0 },
    ArrowUp: { x: 0, y: -1 },
    ArrowDown: { x: 0, y: 1 },
  }

  const camera = new Camera()
  const buttons: HTMLElement[] = $state([])
  let drawn = $state(0)
  let pointed = $state<number>()
  let focused = $state<number>()
  const { vertices, edges, width, height } = $derived(lineage)
  const { x, y, k } = $derived(camera.transform)
  const current = $derived(pointed ?? focused ?? found)
  const tabStop = $derived(focused ?? found ?? 0)
  const upstream = $derived(follow(edges, current ?? -1, 'upstream'))
  const downstream = $derived(follow(edges, current ?? -1, 'downstream'))

  $effect(() => {
    if (drawn >= vertices.length) return
    const frame = requestAnimationFrame(() => (drawn += BOXES_PER_FRAME))
    return () => cancelAnimationFrame(frame)
  })
  $effect(() => {
    const size = { width, height }
    const focus =
      vertices.find(({ isFocused, kind }) => isFocused && kind !== 'node') ?? vertices.find((each) => each.isFocused)
    untrack(() => camera.open(size, focus))
  })
  $effect(() => {
    const box = vertices[found ?? -1]
    if (box) untrack(() => camera.show(box))
  })

  export const focus = () => buttons[tabStop]?.focus()

  function open({ kind, path, location }: Lineage['vertices'][number]) {
    if (!location) return
    if (kind === 'node') display.reveal(location)
    else display.showFile(path ?? location.file)
  }

  function onfocus(index: number) {
    // A box that moved under a pressed pointer would miss its click.
    if (!buttons[index]?.matches(':focus-visible')) return
    focused = index
    pointed = undefined
    camera.show(vertices[index]!)
  }

  function onkeydown(event: KeyboardEvent) {
    if (event.ctrlKey || event.metaKey || event.altKey) return
    const direction = DIRECTIONS[event.key]
    const from = event.shiftKey ? undefined : vertices[focused ?? -1]
    if (direction && from) buttons[nextTowards(vertices, from, direction) ?? -1]?.focus()
    else if (direction) camera.panBy(direction.x * PAN_STEP, direction.y * PAN_STEP)
    else if (event.key === '+' || event.key === '=') camera.zoomBy(ZOOM_STEP)
    else if (event.key === '-') camera.zoomBy(1 / ZOOM_STEP)
    else if (event.key === '0') camera.fit()
    else return
    event.preventDefault()
  }

  function relationOf(index: number) {
    if (index === current) return 'current'
    if (upstream.vertices.has(index)) return 'upstream'
    if (downstream.vertices.has(index)) return 'downstream'
    return matches.has(index) ? 'match' : undefined
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions (it pans by keyboard) -->
<div
  class="viewport"
  role="group"
  aria-label="Graph"
  aria-busy={drawn < vertices.length}
  tabindex="0"
  {onkeydown}
  {@attach camera.attach}
>
  <div
    class={['graph', { isDimmed: current !== undefined || matches.size > 0 }]}
    style:transform="translate({x}px, {y}px) scale({k})"
  >
    <svg {width} {height} aria-hidden="true">
      <Edges {edges} colour={current === undefined ? 'var(--faint)' : 'var(--line)'} width={Math.max(1, 0.4 / k)} />
      <Edges edges={upstream.edges} colour="var(--warn)" width={1.5 / Math.min(1, k)} />
      <Edges edges={downstream.edges} colour="var(--accent)" width={1.5 / Math.min(1, k)} />
    </svg>
    {#each vertices.slice(0, drawn) as vertex, index (index)}
      <button
        bind:this={buttons[index]}
        class={{ isFocused: vertex.isFocused, isMatch: matches.has(index) }}
        data-kind={vertex.kind}
        data-relation={relationOf(index)}
        aria-disabled={!vertex.location}
        tabindex={index === tabStop ? 0 : -1}
        style:inset="{vertex.y - vertex.height / 2}px auto auto {vertex.x - vertex.width / 2}px"
        style:width="{vertex.width}px"
        style:height="{vertex.height}px"
        onclick={() => open(vertex)}
        onpointermove={() => (pointed = index)}
        onpointerleave={() => (pointed = undefined)}
        onfocus={() => onfocus(index)}
        onblur={() => (focused = undefined)}
      >
        <span>{vertex.kind === 'missing' ? 'not in project' : vertex.kind}</span>
        <code>{vertex.name}</code>
      </button>
    {/each}
  </div>
</div>
<div class="status">
  <p>
    {#if current === undefined}
      <span class="muted">Drag to pan, scroll or pinch to zoom. A dashed line means that it writes rows.</span>
    {:else}
      <code>{vertices[current]?.name}</code>
      <span class="upstream">{upstream.vertices.size} upstream</span>
      <span class="downstream">{downstream.vertices.size} downstream</span>
      {#if lineage.omitted.length > 0}<span class="muted">among those drawn</span>{/if}
    {/if}
  </p>
  <button class="quiet" aria-label="Zoom out" title="Zoom out (-)" onclick={() => camera.zoomBy(1 / ZOOM_STEP)}>
    −
  </button>
  <span class="muted">{Math.round(k * 100)}%</span>
  <button class="quiet" aria-label="Zoom in" title="Zoom in (+)" onclick={() => camera.zoomBy(ZOOM_STEP)}>+</button>
  <button class="quiet" title="Fit (0)" onclick={() => camera.fit()}>Fit</button>
</div>

<style>
  .viewport {
    position: relative;
    flex: 1;
    min-height: 55dvh;
    /* Unlike `hidden`, focusing a box cannot scroll it. */
    overflow: clip;
    margin-top: 4px;
    border-top: var(--hairline);
    cursor: grab;
    touch-action: none;
  }
  .graph {
    position: absolute;
    transform-origin: 0 0;
  }
  .graph button {
    --colour: var(--purple);
    position: absolute;
    display: grid;
    align-content: center;
    padding: 0 4px;
    line-height: 1.2;
    border-color: color-mix(in srgb, var(--colour) 60%, var(--bg));
    background: color-mix(in srgb, var(--colour) 9%, var(--bg));
    white-space: nowrap;
  }
  .graph span {
    color: var(--colour);
    font-size: 10px;
  }
  .graph [data-kind='data source'] {
    --colour: var(--teal);
  }
  .graph :is([data-kind='node'], [data-kind='missing']) {
    --colour: var(--muted);
  }
  .graph [data-kind='missing'] {
    border-style: dashed;
    cursor: inherit;
  }
  .graph .isFocused:not([data-kind='node']) {
    border-color: var(--accent);
    background: var(--selected);
    box-shadow: 0 0 0 1px var(--accent);
  }
  .isDimmed button:not([data-relation]) {
    border-color: var(--line);
    background: var(--bg);
    color: var(--faint);
    --colour: var(--faint);
  }
  .graph button[data-relation='upstream'] {
    box-shadow: 0 0 0 2px var(--warn);
  }
  .graph button[data-relation='downstream'] {
    box-shadow: 0 0 0 2px var(--accent);
  }
  .graph button[data-relation]:is([data-relation='current'], [data-relation='match']) {
    box-shadow: 0 0 0 3px var(--text);
  }
  .graph button.isMatch[data-relation] {
    background: var(--warn-bg);
  }
  .status {
    display: flex;
    gap: 4px;
    align-items: center;
    padding: 4px calc(var(--gutter) - 7px) 4px var(--gutter);
    border-top: var(--hairline);
    font-size: 12px;
  }
  p {
    display: flex;
    flex: 1;
    flex-wrap: wrap;
    gap: 0 10px;
    align-items: baseline;
  }
  .upstream {
    color: var(--warn);
  }
  .downstream {
    color: var(--accent);
  }
</style>
