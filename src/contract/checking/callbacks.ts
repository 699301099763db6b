/** Finds the expressions in a callback's address that can never have a value. */
import { misspeltName } from '../../core/misspelling.js'
import { pointerKeys } from '../../core/pointer.js'
import type { Generator } from '../../generator/generator.js'
import { expressionsIn, partsOf } from '../../mock/callbacks/url.js'
import { pathItemOf, type Operation } from '../../openapi/model.js'
import type { DocumentFault } from './fault.js'

const FORMS = '$request.body#/name, $request.query.name, $request.header.name or $response.body#/name'

function namesIn(operation: Operation, side: string, part: string, generator: Generator): string[] {
  const { parameters, body, responses } = operation
  const direction = side === 'request' ? 'request' : 'response'
  if (part !== 'body')
    return parameters.filter((each) => side === 'request' && each.in === part).map(({ name }) => name)
  const content = side === 'request' ? (body?.content ?? []) : responses.flatMap((response) => response.content)
  return content.flatMap(({ schema }) => [
    ...((schema && generator.layout(schema, direction, '', 'whole'))?.fields.keys() ?? []),
  ])
}

/** Undefined when the expression may have a value. An undeclared name may be sent, so only a likely typo counts. */
function remedyFor(expression: string, operation: Operation, generator: Generator): string | undefined {
  const parts = partsOf(expression)
  if (!parts) return `Write it as ${FORMS}.`
  const { side, part, name } = parts
  if (part === 'body' && !/^(\/|$)/.test(name)) return `Write it as $${side}.body#/${name.replaceAll('.', '/')}.`
  const names = namesIn(operation, side, part, generator)
  const written = part === 'body' ? (pointerKeys(name)[0] ?? '') : name
  const meant = misspeltName(written, names)
  const isSame = part === 'header' && meant?.toLowerCase() === written.toLowerCase()
  return meant && !isSame ? `Did you mean "${meant}"?` : undefined
}

export const callbackFaults = (operation: Operation, generator: Generator): DocumentFault[] =>
  operation.callbacks.flatMap(({ url, operation: sent }) =>
    expressionsIn(url).flatMap((expression): DocumentFault | [] => {
      const remedy = remedyFor(expression, operation, generator)
      const cause = `${expression} has no value, and is left empty in the callback's address.`
      const pointer = pathItemOf(sent)
      return remedy === undefined ? [] : { severity: 'warning', code: 'suspect-path', pointer, cause, remedy }
    }),
  )
