import { expect, test } from 'vitest'
import { asGithub, asJunit } from '../../../src/cli/test-formats.ts'

const location = { file: 'tests/a&b.yaml', line: 3, column: 1 }
const NAME = '"<b>&\n::error::\u001b'
const SUMMARY = {
  passed: 2,
  failed: 1,
  fragile: 1,
  tests: [
    { pipe: 'top', name: 'fine', status: 'passed', location },
    { pipe: 'top', name: NAME, status: 'failed', location, reason: '100%', diff: [{ sign: '-', text: ']]>' }] },
    { pipe: 'all', name: 'loose', status: 'fragile', location, reason: 'No order.' },
  ],
  build: [{ kind: 'copy', name: 'c', file: 'c.pipe', problem: 'No.' }],
}

test("annotations keep users' text on one line", () => {
  expect(asGithub(SUMMARY).split('\n')).toEqual([
    '::error file=c.pipe,line=1,col=1,title=Test data::The copy c failed. No.',
    '::error file=tests/a&b.yaml,line=3,col=1,title=Failed test::top/"<b>&%0A::error::\u001b%0A100%25%0A- expected, + actual%0A- ]]>',
    '::warning file=tests/a&b.yaml,line=3,col=1,title=Fragile test::all/loose%0ANo order.',
    '2 passed, 1 failed; 1 of the passes is fragile',
  ])
})

test("JUnit's XML escapes users' text, and counts a failed copy", () => {
  const place = 'file="tests/a&#38;b.yaml" line="3"'
  expect(asJunit(SUMMARY)).toBe(`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="tokenscope test" tests="4" failures="2">
<testsuite name="--copy" tests="1" failures="1">
<testcase classname="--copy" name="c.pipe" file="c.pipe"><failure message="The copy c failed. No.">The copy c failed. No.</failure></testcase>
</testsuite>
<testsuite name="top" tests="2" failures="1">
<testcase classname="top" name="fine" ${place}/>
<testcase classname="top" name="&#34;&#60;b&#62;&#38;&#10;::error::\\u001b" ${place}><failure message="100%">100%
- expected, + actual
- ]]&#62;</failure></testcase>
</testsuite>
<testsuite name="all" tests="1" failures="0">
<testcase classname="all" name="loose" ${place}><system-out>No order.</system-out></testcase>
</testsuite>
</testsuites>`)
})
