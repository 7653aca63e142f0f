export const PAGE = 120

/** What the tree of one project shows. It outlives the component, which goes with the panel. */
export class TreeState {
  search = $state('')
  /** The folders that were opened or closed. */
  isOpen = $state<Record<string, boolean>>({})
  /** The rows on the page, of what may be thousands. */
  first = $state(0)
  count = $state(PAGE)
  scrollTop = 0
  /** The file that the tree last opened its folders for. */
  revealed?: string
}
