<script lang="ts">
  import type { Snippet } from 'svelte'
  import { MediaQuery } from 'svelte/reactivity'
  import DropZone from '../../ui/DropZone.svelte'
  import Split from '../../ui/Split.svelte'
  import ProblemsPane from './checks/ProblemsPane.svelte'
  import FolderSync from './disk/FolderSync.svelte'
  import type { Section } from './display.svelte.ts'
  import EditorPane from './editor/EditorPane.svelte'
  import { droppedFiles } from './files/dropped.ts'
  import FileDialogs from './files/FileDialogs.svelte'
  import FilesPane from './files/FilesPane.svelte'
  import SummaryPane from './files/SummaryPane.svelte'
  import { getPipes } from './instance.svelte.ts'
  import IsolationView from './isolation/IsolationView.svelte'
  import LineageView from './lineage/LineageView.svelte'
  import OtherTabBar from './project/OtherTabBar.svelte'
  import RequestPane from './request/RequestPane.svelte'
  import SaveTestDialog from './request/SaveTestDialog.svelte'
  import ResultPane from './result/ResultPane.svelte'
  import DataView from './run/DataView.svelte'
  import TestsView from './run/TestsView.svelte'
  import SectionBar from './SectionBar.svelte'

  const { project, display, request, files, follow } = getPipes()
  follow()

  const PROJECT_VIEWS = { Tests: TestsView, Isolation: IsolationView, Data: DataView, Lineage: LineageView }
  const narrow = new MediaQuery('width < 800px')
  const ProjectView = $derived(PROJECT_VIEWS[display.tab as keyof typeof PROJECT_VIEWS])
  const { summary } = $derived(request.view.fields)
  const hasRequest = $derived(!project.isEmpty || request.text !== '' || request.token.held.text !== '')
</script>

{#snippet section(name: Section, content: Snippet, id: string = name)}
  <div
    class={['section', { isChosen: display.isShown(name) }]}
    data-section={id}
    onbeforematch={() => display.show(name)}
  >
    {@render content()}
  </div>
{/snippet}

{#snippet sidebar()}<FilesPane hasProjectTabs={!narrow.current} />{/snippet}
{#snippet editor()}<EditorPane />{/snippet}
{#snippet problems()}<ProblemsPane />{/snippet}
{#snippet form()}{#if summary}<SummaryPane {summary} />{:else if hasRequest}<RequestPane />{/if}{/snippet}
{#snippet result()}{#if !display.isProjectView}<ResultPane />{/if}{/snippet}
{#snippet problemsSection()}{@render section('Editor', problems, 'Problems')}{/snippet}

{#snippet source()}
  <Split
    name="editor and problems"
    direction="column"
    initial={62}
    fits="second"
    second={project.isEmpty ? undefined : problemsSection}
  >
    {#snippet first()}{@render section('Editor', editor)}{/snippet}
  </Split>
{/snippet}

{#snippet call()}
  <Split name="request and result" direction="column" initial={52} fits="first">
    {#snippet first()}{@render section('Request', form)}{/snippet}
    {#snippet second()}{@render section('Result', result)}{/snippet}
  </Split>
{/snippet}

<DropZone onfiles={async (dropped, transfer) => files.take(await droppedFiles(dropped, transfer))}>
  {#if narrow.current}<SectionBar />{/if}
  <OtherTabBar />
  <div class={['panes', { isEmpty: !hasRequest }]}>
    <Split name="files" direction="row" initial={16.5}>
      {#snippet first()}{@render section('Files', sidebar)}{/snippet}
      {#snippet second()}
        <div id="project-view" role="tabpanel" aria-label="Project view" hidden={!display.isProjectView}>
          {#if ProjectView}<ProjectView />{/if}
        </div>
        <!-- Hidden, not removed, so that the editor stays as it was. -->
        <div class="work" hidden={display.isProjectView}>
          <Split name="editor and result" direction="row" initial={47.5} first={source} second={call} />
        </div>
      {/snippet}
    </Split>
  </div>
</DropZone>
<FileDialogs />
<FolderSync />
{#if display.isSavingTest}<SaveTestDialog onclose={() => (display.isSavingTest = false)} />{/if}

<style>
  .panes,
  .work:not([hidden]),
  .section {
    display: contents;
  }
  .work {
    --gutter: 16px;
  }
  .isEmpty :global([aria-label='Resize request and result']) {
    display: none;
  }
  #project-view:not([hidden]) {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
  @media (width >= 800px) {
    #project-view {
      --gutter: 24px;
    }
  }
  @media (width < 800px) {
    .panes {
      --between-parts: 0;
    }
    .section:not(.isChosen) {
      display: none;
    }
    .section[data-section='Problems'] > :global(section),
    .section[data-section='Result'] :global(section) {
      border-top: var(--hairline);
    }
    /* With nothing open, the ways to begin stand under the editor. */
    .isEmpty .work {
      --editor-height: 130px;
    }
    .isEmpty .work:has(:global(.isChosen)) .section {
      display: contents;
    }
  }
</style>
