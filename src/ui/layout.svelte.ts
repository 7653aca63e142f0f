export type Theme = 'system' | 'light' | 'dark'

export const layout = $state<{ theme: Theme; splits: Record<string, number> }>({ theme: 'system', splits: {} })
