import axe from 'axe-core'

/** What axe finds wrong in the page, or in the part that a selector names. */
export async function violations(page, selector = 'html') {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source)
  return page.evaluate(async (within) => {
    // Every rule still runs. Describing each element that passes takes most of the time.
    const found = await window.axe.run(within === 'html' ? document : within, { resultTypes: ['violations'] })
    return found.violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
    )
  }, selector)
}
