/** Examples that are only an `externalValue`, which a host does not read. */
import type { Api, Example, Media } from '../../openapi/model.js'

const isExternal = ({ value, serialised }: Example): boolean => value === undefined && serialised === undefined

const responseMedia = ({ operations }: Api): Media[] =>
  operations.flatMap(({ responses }) => responses.flatMap(({ content }) => content))

export const externalExamples = (api: Api): Example[] =>
  responseMedia(api).flatMap(({ examples }) => examples.filter(isExternal))

/** Lets another example or the schema answer. Where there is neither, the example stays, and its failure says why. */
export function dropExternalExamples(api: Api): void {
  for (const media of responseMedia(api)) {
    const others = media.examples.filter((example) => !isExternal(example))
    if (media.schema || others.length > 0) media.examples = others
  }
}
