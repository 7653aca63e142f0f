import type { Finding } from '../lib/finding.ts'
import { startOf } from '../lib/tinybird/datafile/source.ts'
import { annotation } from './github.ts'
import { detailsOf, problemsOf, tallyOf, type BuildProblem, type Summary, type TestSummary } from './test-report.ts'

function findingOfTest(test: TestSummary): Finding {
  const { pipe, name, status, location } = test
  const message = [`${pipe}/${name}`, ...detailsOf(test)].join('\n')
  if (status === 'failed') return { code: 'Failed test', severity: 'error', message, location }
  return { code: 'Fragile test', severity: 'warning', message, location }
}

/** Annotations for a pull request, then the tally. */
export function asGithub(summary: Summary): string {
  const ofBuild = summary.build
    .flatMap(problemsOf)
    .map(({ file, severity, message }): Finding => ({ code: 'Test data', severity, message, location: startOf(file) }))
  const ofTests = summary.tests.filter(({ status }) => status !== 'passed').map(findingOfTest)
  return [...[...ofBuild, ...ofTests].map(annotation), tallyOf(summary)].join('\n')
}

/** XML can't hold these, not even as references. */
const NOT_IN_XML = /[^\P{Cc}\t\n\r]|\p{Cs}|[\ufffe\uffff]/gu

const asReference = (char: string) => `&#${char.charCodeAt(0)};`
const asEscape = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`

const escapeText = (text: string) => text.replace(NOT_IN_XML, asEscape).replace(/[<>&"\r]/g, asReference)
const escapeAttribute = (text: string) => escapeText(text).replace(/[\t\n]/g, asReference)

function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeAttribute(String(value))}"`)
  return content ? `<${name}${written.join('')}>${content}</${name}>` : `<${name}${written.join('')}/>`
}

const onOwnLines = (elements: string[]) => `\n${elements.join('\n')}\n`

interface Case {
  suite: string
  hasFailed: boolean
  xml: string
}

function caseOfTest(test: TestSummary): Case {
  const { pipe, name, status, location, reason = '' } = test
  const hasFailed = status === 'failed'
  const details = escapeText(detailsOf(test).join('\n'))
  const content = hasFailed
    ? element('failure', { message: reason }, details)
    : details && element('system-out', {}, details)
  const attributes = { classname: pipe, name, file: location.file, line: location.line }
  return { suite: pipe, hasFailed, xml: element('testcase', attributes, content) }
}

/** A failed copy fails the run, so the report must show a failure too. */
function caseOfCopy({ file, message }: BuildProblem): Case {
  const failure = element('failure', { message }, escapeText(message))
  return {
    suite: '--copy',
    hasFailed: true,
    xml: element('testcase', { classname: '--copy', name: file, file }, failure),
  }
}

const countsOf = (cases: Case[]) => ({ tests: cases.length, failures: cases.filter((each) => each.hasFailed).length })

/** JUnit's XML, with a suite for each pipe. */
export function asJunit({ tests, build }: Summary): string {
  const failedCopies = build.flatMap(problemsOf).filter(({ severity }) => severity === 'error')
  const cases = [...failedCopies.map(caseOfCopy), ...tests.map(caseOfTest)]
  const suites = [...new Set(cases.map(({ suite }) => suite))].map((name) => {
    const own = cases.filter(({ suite }) => suite === name)
    return element('testsuite', { name, ...countsOf(own) }, onOwnLines(own.map(({ xml }) => xml)))
  })
  const root = element('testsuites', { name: 'tokenscope test', ...countsOf(cases) }, onOwnLines(suites))
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}`
}
