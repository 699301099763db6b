/** Compiles a template in any of the four languages. This is all that the rest of Specimen sees of them. */
import type { Json } from '../core/json.js'
import type { TemplateDialect } from '../documents/kind.js'
import { compileCollections } from './collections/compile.js'
import { compileEval } from './eval/compile.js'
import { compileJgd } from './jgd/compile.js'
import { Compilation, TemplateLocation } from './location.js'
import { compilePipe } from './pipe/compile.js'
import { TemplateRun } from './run.js'
import type { Program, Template, TemplateOptions, TemplateSource } from './types.js'

export type { TemplateExtensions } from './extensions.js'
export type { TemplateCollection, RunSettings, Template, TemplateOptions, TemplateSource } from './types.js'

const LANGUAGES: Record<TemplateDialect, (data: Json, root: TemplateLocation) => Program> = {
  eval: compileEval,
  collections: compileCollections,
  jgd: compileJgd,
  pipe: compilePipe,
}

export function compileTemplate(source: TemplateSource, options: TemplateOptions = {}): Template {
  const compilation = new Compilation(source, options)
  const root = new TemplateLocation(compilation)
  const { seed, collections = [], produce } = root.guard(() => LANGUAGES[source.dialect](source.data, root))
  compilation.finished = true
  return {
    dialect: source.dialect,
    seed,
    collections,
    needsRequest: compilation.needsRequest,
    start(settings) {
      const run = new TemplateRun(compilation, settings)
      return (request) => root.guard(() => run.document(produce, request))
    },
  }
}
