import { mount } from 'svelte'
import App from './App.svelte'
import './ui/theme.css'

/** Long enough for a first paste to have the network to itself. */
const OFFLINE_DELAY_MS = 2500

mount(App, { target: document.getElementById('app')! })

// Where the browser refuses to store the app, or its server has gone, it simply goes on needing the server.
const prepareForOffline = () => import('./offline.ts').then(({ storeApp }) => storeApp()).catch(() => {})
if (import.meta.env.PROD && 'serviceWorker' in navigator) setTimeout(prepareForOffline, OFFLINE_DELAY_MS)
