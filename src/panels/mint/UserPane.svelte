<script lang="ts">
  import Choice from '../../ui/Choice.svelte'
  import { codeExtensions } from '../../ui/editor/code.ts'
  import Editor from '../../ui/editor/Editor.svelte'
  import FindingList from '../../ui/FindingList.svelte'
  import Pane from '../../ui/Pane.svelte'
  import TextField from '../../ui/TextField.svelte'
  import { draft, minted, person } from './state.svelte.ts'

  const USER = { id: 'User ID', firstName: 'First name', lastName: 'Last name', email: 'Email' }
  const ORGANIZATION = { id: 'Organization ID', name: 'Name', slug: 'Slug', role: 'Role', permissions: 'Permissions' }
  const fieldsOf = <Labels extends object>(labels: Labels) => Object.entries(labels) as [keyof Labels, string][]
</script>

<Pane title="Test user" hint={draft.preset === 'plain' ? "Plain claims don't use it" : ''}>
  {#snippet tools()}<Choice label="Source" names={['Form', 'JSON']} bind:selected={person.source} />{/snippet}
  {#if person.source === 'Form'}
    <div class="fields padded">
      {#each fieldsOf(USER) as [field, label] (field)}<TextField {label} bind:value={person.form[field]} />{/each}
      <TextField label="Public metadata" placeholder="Optional JSON object" bind:value={person.form.publicMetadata} />
      <TextField label="Unsafe metadata" placeholder="Optional JSON object" bind:value={person.form.unsafeMetadata} />
    </div>
  {:else}
    <div class="json box">
      <Editor
        label="User JSON"
        wrap="words"
        placeholder="Paste createUser() parameters, a User from the SDK or the Backend API, a membership, or a webhook payload."
        extensions={codeExtensions}
        bind:value={person.json}
      />
    </div>
  {/if}
  {#if minted.value?.userFindings.length && (person.source === 'Form' || person.json)}
    <div class="padded"><FindingList findings={minted.value.userFindings} /></div>
  {/if}
  <h3 class="subhead">
    <label><input type="checkbox" bind:checked={person.hasOrganization} /> Active organization</label>
  </h3>
  <div class="fields padded">
    {#each fieldsOf(ORGANIZATION) as [field, label] (field)}
      <TextField {label} disabled={!person.hasOrganization} bind:value={person.organization[field]} />
    {/each}
  </div>
  <h3 class="subhead">Instance</h3>
  <div class="fields padded">
    <TextField label="Issuer" bind:value={draft.issuer} />
    <TextField label="Origin (azp)" placeholder="Leave empty for no azp" bind:value={draft.origin} />
  </div>
</Pane>

<style>
  .fields {
    grid-template-columns: 108px minmax(0, 1fr);
    column-gap: 8px;
    padding-top: 3px;
  }
  .json {
    margin: 3px var(--gutter);
  }
  @media (width >= 800px) {
    .json {
      height: 45%;
    }
  }
</style>
