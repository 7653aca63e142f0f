import { Checks } from './checks/checks.svelte.ts'
import { Disk } from './disk/disk.svelte.ts'
import { Display } from './display.svelte.ts'
import { FileActions } from './files/file-actions.svelte.ts'
import { OpenProject } from './project/open-project.svelte.ts'
import { Projects } from './project/projects.svelte.ts'
import { PipeRequest } from './request/request.svelte.ts'
import { SavedRequests } from './request/saved-requests.svelte.ts'
import { Runner } from './run/runner.svelte.ts'
import type { Services } from './services.ts'

/** The owners of the Pipes panel's state. Each knows only those above it. */
export interface Pipes {
  /** The open project's files, and the worker that reads them. */
  project: OpenProject
  /** Storing projects, setting them aside and bringing them back. */
  projects: Projects
  /** Which view, section and dialog is shown. */
  display: Display
  /** The parameters, the token, and the SQL that they render. */
  request: PipeRequest
  /** ClickHouse, its data, rows and tests. */
  runner: Runner
  /** The isolation audit, the SQL check and the list of problems. */
  checks: Checks
  /** Opening, adding, renaming and deleting files. */
  files: FileActions
  /** The folder on disk. */
  disk: Disk
  /** Keeps every answer current for as long as the calling component lives. */
  follow(): void
}

/** Starts no work: workers start on their first call, and `projects.restore()` reads what is stored. */
export function createPipes(services: Services): Pipes {
  const project = new OpenProject(services)
  const projects = new Projects(project, services)
  const display = new Display(project)
  const request = new PipeRequest(project, display)
  const savedRequests = new SavedRequests({ project, projects, request }, services)
  const runner = new Runner({ project, projects, display, request }, services)
  const checks = new Checks({ project, projects, request, runner }, services)
  const files = new FileActions({ project, projects, display, request, runner })
  const disk = new Disk({ project, projects, files })

  function follow() {
    for (const owner of [display, savedRequests, request, runner, checks]) owner.follow()
  }

  return { project, projects, display, request, runner, checks, files, disk, follow }
}
