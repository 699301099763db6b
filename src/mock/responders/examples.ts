/** Chooses among a response's examples. */
import { didYouMean } from '../../core/diagnostic.js'
import { asText, canonical, own, type Json } from '../../core/json.js'
import { Refusal } from '../../core/reply.js'
import type { Example, Media, Operation } from '../../openapi/model.js'
import type { CheckedRequest } from '../../validation/check-request.js'

export function namedExample({ examples }: Pick<Media, 'examples'>, name: string, status: number): Example {
  const example = examples.find((candidate) => candidate.name === name)
  if (example) return example
  const names = examples.map((candidate) => candidate.name)
  const hint = names.length === 0 ? 'It has none.' : didYouMean(name, names, `It has ${names.join(', ')}.`)
  throw new Refusal('NOT_FOUND', `The ${status} response has no example named "${name}". ${hint}`)
}

const isSame = (documented: Json | undefined, sent: Json | undefined): boolean =>
  documented !== undefined &&
  sent !== undefined &&
  (typeof sent === 'object' ? canonical(documented) === canonical(sent) : asText(documented) === asText(sent))

/** The example named like the request examples that the request matches, else the first. */
export function pairedExample(
  { examples }: Media,
  operation: Operation,
  request: CheckedRequest | undefined,
): Example | undefined {
  if (examples.length < 2 || !request) return examples[0]
  const { values, media } = request
  const sent: [Example[], Json | undefined][] = operation.parameters.map(
    ({ name, in: location, examples: documented }) => [
      documented,
      location === 'querystring'
        ? values.query
        : own(values[location], location === 'header' ? name.toLowerCase() : name),
    ],
  )
  sent.push([media?.examples ?? [], values.body])

  const agreement = ({ name }: Example): number => {
    const verdicts = sent.flatMap(([documented, value]) =>
      documented.filter((example) => example.name === name).map((example) => isSame(example.value, value)),
    )
    return verdicts.includes(false) ? 0 : verdicts.length
  }
  const scores = examples.map(agreement)
  return examples[scores.indexOf(Math.max(...scores))]
}
