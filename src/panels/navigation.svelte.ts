import type { Component } from 'svelte'

/** Every panel but the first loads when it is opened. */
export const LAZY_PANELS = {
  Keys: () => import('./keys/KeysPanel.svelte'),
  Pipes: () => import('./pipes/PipesPanel.svelte'),
  Mint: () => import('./mint/MintPanel.svelte'),
  Webhook: () => import('./webhook/WebhookPanel.svelte'),
} satisfies Record<string, () => Promise<{ default: Component }>>

export type PanelName = 'Token' | keyof typeof LAZY_PANELS

export const PANEL_NAMES = ['Token', ...Object.keys(LAZY_PANELS)] as PanelName[]

export const DIALOGS = {
  Share: () => import('./share/ShareDialog.svelte'),
  Shortcuts: () => import('./toolbar/ShortcutsDialog.svelte'),
  Clear: () => import('./toolbar/ClearDialog.svelte'),
}

export const navigation = $state<{ panel: PanelName; dialog?: keyof typeof DIALOGS }>({ panel: 'Token' })
