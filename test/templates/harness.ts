import { pathToFileURL } from 'node:url'
import { SpecimenError } from '../../src/core/diagnostic.js'
import { compileTemplate } from '../../src/templates/template.js'

/** A Sunday, 2001-09-09 01:46:40 UTC. */
export const NOW = 1_000_000_000_000

export function compile(dialect, data, { folder = '.', sealed = false, ...options } = {}) {
  const locate = (pointer) => ({ file: 'template.json', pointer })
  return compileTemplate({ dialect, data, locate, baseUrl: pathToFileURL(`${folder}/template.json`), sealed }, options)
}

export function generate(dialect, data, { seed = 1, request, ...options } = {}) {
  return compile(dialect, data, { readsRequest: request !== undefined, ...options }).start({ seed, now: NOW })(request)
}

/** The diagnostic of the SpecimenError that `work` throws, with its message. */
export function failure(work) {
  try {
    work()
  } catch (error) {
    if (error instanceof SpecimenError) return { ...error.diagnostic, message: error.message }
    throw error
  }
  throw new Error('It did not fail.')
}

export function warningsOf(dialect, data) {
  const warnings = []
  generate(dialect, data, { onWarning: (warning) => warnings.push(warning) })
  return warnings
}

export const distinct = (values) => [...new Set(values)].sort((a, b) => (a < b ? -1 : 1))
export const jgd = (body) => ({ $format: 'jgd/v1', version: '1', ...body })
export const jgdRoot = (fields, more = {}) => jgd({ root: { fields, ...more } })
export const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/
export const block = (count, item) => ({ t: { count, item } })
export const array = (size, item) => ({
  array: Array.isArray(size) ? { minSize: size[0], maxSize: size[1], item } : { size, item },
})
