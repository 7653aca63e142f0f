import { mount } from 'svelte'
import App from './App.svelte'
import { prepareForOffline } from './offline.ts'
import './ui/theme.css'

mount(App, { target: document.getElementById('app')! })
prepareForOffline()
