<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { MarkName } from './Mark.svelte'
  import { notices } from './notices.svelte.ts'
  import Pill from './Pill.svelte'
  import Prose from './Prose.svelte'

  interface Props {
    mark: MarkName
    /** The status, in a word or two. */
    title: string
    subject?: string
    code?: string | null
    /** The answer in a sentence. It is the page's level 1 heading. */
    headline?: string
    /** It stands under another banner, and isn't announced. */
    isSecond?: boolean
    tools?: Snippet
    children?: Snippet
  }
  const { mark, title, subject, code, headline, isSecond, tools, children }: Props = $props()

  $effect(() => {
    if (!isSecond) notices.announcement = [title, subject, code].filter(Boolean).join(', ')
  })
</script>

<!-- The answer, first. Only its status is announced, since the details follow the clock. -->
<div class="banner">
  <div class="top">
    <p class="status" data-headline={isSecond ? undefined : ''}>
      <Pill {mark}>{title}</Pill>
      {#if subject}<span title={subject}>{subject}</span>{/if}
      {#if code}<code title={code}>{code}</code>{/if}
    </p>
    {#if tools}<div class="tools">{@render tools()}</div>{/if}
  </div>
  {#if headline}<h1 class:isLong={headline.length > 150}><Prose text={headline} /></h1>{/if}
  {@render children?.()}
</div>

<style>
  .banner {
    display: grid;
    flex: none;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
    padding: var(--banner-padding, 12px) var(--gutter);
    border-bottom: var(--hairline);
    overflow-wrap: anywhere;
  }
  .top {
    display: flex;
    gap: 10px;
    align-items: start;
  }
  .status {
    display: flex;
    flex: 1;
    flex-wrap: wrap;
    gap: 2px 10px;
    align-items: center;
    min-width: 0;
    min-height: 24px;
    color: var(--muted);
  }
  .tools {
    display: flex;
    margin-right: -7px;
  }
  h1 {
    max-width: 52em;
    font-size: 18px;
    letter-spacing: -0.01em;
    line-height: 1.35;
  }
  h1 :global(code) {
    font-size: 0.9em;
    font-weight: inherit;
    line-height: 1;
  }
  .isLong {
    font-size: 16px;
  }
  @media (height < 450px) {
    .banner {
      gap: 3px;
      padding-block: 4px 6px;
    }
    .status {
      flex-wrap: nowrap;
    }
    .status > :is(span, code) {
      overflow: hidden;
      text-overflow: ellipsis;
      white-space: nowrap;
    }
    h1,
    .isLong {
      font-size: 14px;
    }
  }
</style>
