/** Answers from the `x-template` of the chosen response. */
import { SpecimenError } from '../../core/diagnostic.js'
import { hasPlugins } from '../../generator/plugin.js'
import type { Responder } from '../responder.js'

export const template: Responder = {
  name: 'template',
  appliesTo: ({ blueprint }, { responses }) =>
    responses.some(({ content }) => content.some((media) => blueprint.templates.has(media))),
  // A template may call a plugin's function, which may count or read the clock.
  isRepeatable: ({ mock }) => !hasPlugins(mock.options.extensions),
  respond(context, next) {
    const { mock, chosen } = context
    const compiled = chosen.media && mock.blueprint.templates.get(chosen.media)
    if (compiled instanceof SpecimenError) throw compiled
    return compiled ? { chosen, source: 'template', value: mock.data.runTemplate(context, compiled) } : next()
  },
}
