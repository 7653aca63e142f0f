<script lang="ts">
  import type { Plan } from '../../../lib/tinybird/run/plan.ts'
  import { Latest } from '../../../ui/latest.svelte.ts'
  import { getPipes } from '../instance.svelte.ts'

  const { project, runner } = getPipes()
  const plan = new Latest<Plan>()
  const { copies = [] } = $derived(plan.fields)

  $effect(() => {
    void runner.data.version
    plan.request(() => project.worker.call((api) => api.plan()))
  })

  function copy(event: SubmitEvent, name: string) {
    event.preventDefault()
    void runner.runCopy(name, new FormData(event.target as HTMLFormElement).get('parameters') as string)
  }
</script>

{#if copies.length > 0}
  <h2 class="subhead">Copy pipes</h2>
  {#each copies as { name, target } (name)}
    <form class="row" onsubmit={(event) => copy(event, name)}>
      <span class="name"><code>{name}</code> <span class="muted">into {target}</span></span>
      <input
        class="mono"
        name="parameters"
        aria-label="Parameters of {name}"
        placeholder="Parameters, such as a=1&b=2"
        autocomplete="off"
        spellcheck="false"
      />
      <button aria-label="Copy now: {name}">Copy now</button>
    </form>
  {/each}
{/if}

<style>
  form {
    padding: 4px var(--gutter);
  }
  .name {
    flex: 1 1 260px;
    overflow-wrap: anywhere;
  }
  input {
    flex: 0 1 280px;
    min-width: 0;
  }
</style>
