<script lang="ts">
  import Banner from '../../../ui/Banner.svelte'
  import ProgressBar from '../../../ui/ProgressBar.svelte'
  import Tabs from '../../../ui/Tabs.svelte'
  import { compilation } from '../compiler.svelte.ts'
  import { display, RESULT_TABS, view } from '../view.svelte.ts'
  import IsolationView from '../isolation/IsolationView.svelte'
  import LineageView from './LineageView.svelte'
  import SqlView from './SqlView.svelte'
  import TraceView from './TraceView.svelte'

  const VIEWS = { SQL: SqlView, Trace: TraceView, Isolation: IsolationView, Lineage: LineageView }
  const Shown = $derived(VIEWS[display.tab])
</script>

<div class="tabs"><Tabs label="Results" names={RESULT_TABS} bind:selected={display.tab} controls="result" /></div>
<div id="result" role="tabpanel" aria-label="Result">
  {#if compilation.loading}<ProgressBar {...compilation.loading} />{/if}
  {#if view.failure}<Banner mark="unknown" title="No answer"><p>{view.failure}</p></Banner>{/if}
  <Shown />
</div>

<style>
  .tabs {
    border-bottom: var(--hairline);
    background: var(--bar);
    font-size: 12px;
  }
  #result {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
</style>
